"""What the five shapes have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from spr_core.reading.cells.notes import Remedy, remedy
from spr_core.reading.cells.options import ShapeName
from spr_core.reading.shapes.sketch import Sketch


class Sign(NamedTuple):
    """A rule that speaks for a shape, and the words for it in a warning."""

    holds: Callable[[Sketch], bool]
    reason: str


class Shape(ABC):
    """One meaning of a table's rows. It fits a table that it allows, if one of its signs holds.

    Attributes:
        name: The value of the argument `shape` that chooses it.
        noun: What to call it in a sentence.
        button: The words on the button that chooses it.
        meaning: A clause that says what the table would then be.
        each_file: What a file of one distribution is then read as.
    """

    name: ShapeName
    noun: str
    button: str
    meaning: str
    each_file: str
    signs: tuple[Sign, ...]

    @abstractmethod
    def allows(self, sketch: Sketch) -> bool:
        """Say whether the table could be read so."""

    @abstractmethod
    def sentence(self, sketch: Sketch) -> str:
        """Say how the table was read, if it was read so."""

    def fits(self, sketch: Sketch) -> str | None:
        """Return the reason why the table may have this shape, or None."""
        if not self.allows(sketch):
            return None
        return next((sign.reason for sign in self.signs if sign.holds(sketch)), None)

    @property
    def advice(self) -> str:
        """A sentence on when to choose this shape."""
        return f"If {self.meaning}, choose to read it as {self.noun}."

    def remedy(self) -> Remedy:
        """Return the way to choose this shape."""
        return remedy(self.button, shape=self.name)
