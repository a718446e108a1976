"""Everything that decides the result, as one frozen value."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from spr_core.datasets.examples import EXAMPLES
from spr_core.model.hypotheses import Hypotheses
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_ui.limits import LIMITS


@dataclass(frozen=True)
class Data:
    """Hypotheses and where they came from.

    `recipe` holds link parameters that rebuild them, so that they fit a link at any size. It is
    empty for a visitor's own numbers.
    """

    pair: Hypotheses
    title: str
    recipe: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of_example(cls, name: str) -> "Data":
        """Return a built-in example."""
        return cls(EXAMPLES[name].hypotheses, EXAMPLES[name].title, {"example": name})

    @property
    def kind(self) -> str:
        """Whether they are an "example", a "family" or the visitor's "own" numbers."""
        return next(iter(self.recipe), "own")


@dataclass(frozen=True)
class AppScenario:
    """The hypotheses and the settings. A link that leaves one out gets these defaults."""

    data: Data = field(default_factory=lambda: Data.of_example("paper"))
    epsilon: float = float(min(2, LIMITS.epsilon))
    budget: int | None = None
    objective: Objective = field(default_factory=lambda: parse_objective("kl"))
    tolerance: float = 0.0
    # An earlier scenario that the explorer compares this one with. It has no pin of its own.
    pin: "AppScenario | None" = None

    @property
    def pair(self) -> Hypotheses:
        """The hypotheses."""
        return self.data.pair
