"""Everything that decides the result, as one frozen value."""

from dataclasses import dataclass, field

from spr_core.datasets.examples import EXAMPLES
from spr_core.datasets.families import FAMILIES, family_pair
from spr_core.model.hypotheses import Hypotheses
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.support.limits import LIMITS


@dataclass(frozen=True)
class FamilyChoice:
    """A family, the number of symbols, and the knobs of P0 and of P1."""

    name: str
    size: int
    first: tuple[float, ...]
    second: tuple[float, ...]

    @classmethod
    def starting(cls, name: str, size: int = 12) -> "FamilyChoice":
        """Return a family with its knobs where they start."""
        first, second = zip(*(knob.start for knob in FAMILIES[name].knobs), strict=True)
        return cls(name, min(size, LIMITS.symbols), first, second)


@dataclass(frozen=True)
class Data:
    """Hypotheses and where they came from. An example or a family fits a link at any size."""

    pair: Hypotheses
    title: str
    example: str | None = None
    family: FamilyChoice | None = None

    @classmethod
    def of_example(cls, name: str) -> "Data":
        """Return a built-in example."""
        return cls(EXAMPLES[name].hypotheses, EXAMPLES[name].title, example=name)

    @classmethod
    def of_family(cls, choice: FamilyChoice) -> "Data":
        """Work out two members of a family."""
        pair = family_pair(choice.name, choice.size, choice.first, choice.second)
        return cls(pair, f"{FAMILIES[choice.name].title} family", family=choice)


@dataclass(frozen=True)
class Scenario:
    """The hypotheses, ε, ℓ and the objective. A link that leaves one out gets these defaults."""

    data: Data = field(default_factory=lambda: Data.of_example("paper"))
    epsilon: float = float(min(2, LIMITS.epsilon))
    budget: int | None = None
    objective: Objective = field(default_factory=lambda: parse_objective("kl"))

    @property
    def pair(self) -> Hypotheses:
        """The hypotheses."""
        return self.data.pair
