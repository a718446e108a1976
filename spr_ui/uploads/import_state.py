"""The data that a visitor has brought, now and earlier."""

from dataclasses import dataclass, replace

from spr_ui.uploads.importing import Import, Sides, in_order
from spr_ui.uploads.open_file import OpenFile

_MAX_EARLIER = 5


@dataclass
class ImportState:
    """A visitor's own data.

    Attributes:
        current: What they are working on.
        earlier: What they worked on before, the latest first, so that nothing new discards it.
        arrived: Files that are yet to be opened, with the side that each was given for.
    """

    current: Import | None = None
    earlier: tuple[Import, ...] = ()
    arrived: tuple[tuple[OpenFile, int | None], ...] = ()

    def begin(self, new: Import | None) -> None:
        """Turn to other data. The present data is put by, unless it never could be read."""
        old, self.current = self.current, new
        earlier = [each for each in self.earlier if each is not new]
        if old and (old.data or any(old.accounts)):
            earlier = [old.shelved(), *(each for each in earlier if each.name != old.name)]
        self.earlier = tuple(earlier[:_MAX_EARLIER])

    def place(self, file: OpenFile, side: int | None) -> None:
        """Begin with an opened file. One distribution joins the other, if that is open."""
        old = self.current
        kept = [
            replace(f) if f and f.single else None for f in (old.sides if old else (None, None))
        ]
        sides: Sides = file, None
        if side is not None:
            sides = (kept[0], file) if side else (file, kept[1])
        elif file.single and old and old.missing_side is not None:
            sides = in_order(*(file if at == old.missing_side else kept[at] for at in (0, 1)))
        if old and not old.data and all(sides):
            self.current = None  # the file that could be read lives on in the pair
        self.begin(Import(sides))
