"""Two members of a family of distributions, and their link parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

from spr_core.datasets import families
from spr_core.datasets.families import FAMILIES, ContinuousFamily
from spr_core.support.errors import InputError, quote
from spr_ui.limits import LIMITS
from spr_ui.state.app_scenario import Data
from spr_ui.state.parameters import read_decimal, read_decimals, write_decimals
from spr_ui.state.reading_links import read_choice, read_parameter

_ANSWERS, _CELLS = 12, 300


@dataclass(frozen=True)
class FamilyChoice:
    """A family, the number of symbols, and the parameters of P0 and of P1."""

    name: str
    size: int
    first: tuple[float, ...]
    second: tuple[float, ...]

    @classmethod
    def starting(cls, name: str, size: int | None = None) -> "FamilyChoice":
        """Return a family with its parameters where they start."""
        first, second = zip(*(each.start for each in FAMILIES[name].parameters), strict=True)
        size = size or (_CELLS if is_continuous(name) else _ANSWERS)
        return cls(name, min(size, LIMITS.symbols), first, second)

    @classmethod
    def read(cls, link: Mapping[str, str]) -> "FamilyChoice":
        """Read the choice from link parameters."""
        name = read_choice(link, "family", FAMILIES)

        def theta(text: str) -> tuple[float, ...]:
            families.check_parameters(FAMILIES[name], read_decimals(text))
            return read_decimals(text)

        size = read_parameter(link, "k", partial(_read_size, name))
        first, second = (read_parameter(link, f"theta{side}", theta) for side in (0, 1))
        return cls(name, size, first, second)

    @property
    def recipe(self) -> dict[str, str]:
        """The choice as link parameters."""
        thetas = {"theta0": write_decimals(self.first), "theta1": write_decimals(self.second)}
        return {"family": self.name, "k": str(self.size)} | thetas

    def knob(self, side: int, at: int) -> str:
        """Name the slider of one parameter of one hypothesis."""
        return f"{self.name}-{FAMILIES[self.name].parameters[at].title}-{side}"

    def value(self, side: int, at: int) -> float:
        """Return that parameter."""
        return float((self.first, self.second)[side][at])

    def turned(self, side: int, at: int, value: float) -> "FamilyChoice":
        """Return the choice with that parameter changed."""
        sides = [list(self.first), list(self.second)]
        sides[side][at] = value
        return replace(self, first=tuple(sides[0]), second=tuple(sides[1]))

    def data(self) -> Data:
        """Work out the two members."""
        pair = families.family_pair(self.name, self.size, self.first, self.second)
        title = f"{FAMILIES[self.name].title.partition(',')[0]} family"
        cells = f", cut into {len(pair.labels):,} cells" if pair.axis else ""
        return Data(pair, title + cells, self.recipe)


def is_continuous(name: str) -> bool:
    return isinstance(FAMILIES[name], ContinuousFamily)


def _read_size(name: str, text: str) -> int:
    size = read_decimal(text)
    if not (size >= 1 and size.is_integer()):
        raise InputError(f"It must be a whole number of at least 1, not {quote(text)}.")
    families.check_family_size(FAMILIES[name], int(size))
    return int(size)
