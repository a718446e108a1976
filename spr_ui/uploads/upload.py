"""A visitor's own data with every choice about it: the frozen value that a handle names."""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from spr_core.reading.cells.options import Counting, Layout, ShapeName
from spr_core.reading.cells.selection import ALL_ROWS
from spr_core.reading.lists import lists_as_table, read_lists
from spr_core.reading.smoothing import unsmoothed
from spr_ui.state.app_scenario import Data
from spr_ui.state.files import File
from spr_ui.text import shorten
from spr_ui.uploads.open_file import OpenFile

Sides = tuple[OpenFile | None, OpenFile | None]

MAX_EARLIER = 5
SIDE_IN_NAME = re.compile(r"(?<![a-z])[ph][_ -]?([01])(?![0-9])", re.IGNORECASE)


@dataclass(frozen=True)
class Adjusting:
    """The changes that are made to the counts. `bins` is 0 for none, and None for the default."""

    bins: int | None = None
    equal_mass: bool = True
    pseudo_count: float = 0.0


@dataclass(frozen=True, eq=False)
class Upload:
    """Data from one table, from a file for each distribution, or from no file at all.

    It holds no table and no counts, so many of them can share the bytes of one file.

    Attributes:
        sides: The files for P0 and for P1. A table that holds both stands alone, in either place.
        given: The data before bins and smoothing, if it came with no file.
        choices: The bins and the smoothing of each question.
        partner: For a new file that may hold one distribution, the other one in its place.
        in_use: The data that the pages show beside it. None means that it is yet to be read.
        is_read: Whether that data is its own. Otherwise it is what was there before.
        lacks: The distribution that is still to come, if only the other could be read.
    """

    sides: Sides = (None, None)
    given: Data | None = None
    choices: Mapping[Hashable, Adjusting] = field(default_factory=dict)
    partner: Sides = (None, None)
    in_use: Any = None
    is_read: bool = False
    lacks: int | None = None

    @classmethod
    def of_data(cls, data: Data) -> "Upload":
        """Take data that came with no file, so that it too can be put into bins and smoothed."""
        pair, amount = unsmoothed(data.pair)
        given = Data(pair, data.title) if amount else data
        choices: dict[Hashable, Adjusting] = {frozenset(): Adjusting(pseudo_count=amount)}
        return cls(given=given, choices=choices, in_use=data, is_read=True)

    @classmethod
    def of_file(cls, file: File, before: "Upload | None", side: int | None = None) -> "Upload":
        """Take a new file. One distribution joins the other, if that is open."""
        first, second = (
            each if each and each.holds == "one" else None
            for each in (before.sides if before else (None, None))
        )
        if side is not None:
            own = OpenFile(file, "one")
            return cls((first, own) if side else (own, second))
        lacks = before.lacks if before else None
        partner = (first if lacks == 1 else None, second if lacks == 0 else None)
        return cls((OpenFile(file), None), partner=partner)

    @classmethod
    def of_lists(cls, first: str, second: str, shape: ShapeName | None = None) -> "Upload":
        """Take two typed lists as a table, so that they can be read in each way that one can."""
        read_lists(first, second, shape)  # for its errors, which speak of entries and not of rows
        notes: list[str] = []
        file = File("Pasted lists", lists_as_table(first, second, notes), is_typed=True)
        counting = Counting(".", keep_totals=True, missing=(), rows=ALL_ROWS, shape=shape)
        chosen = OpenFile(file, "two", Layout(header=True), counting=counting, notes=tuple(notes))
        return cls((chosen, None))

    @property
    def files(self) -> list[OpenFile]:
        """The files, that of P0 first."""
        return [file for file in self.sides if file]

    @property
    def origin(self) -> frozenset[Hashable]:
        """What stays the same through every change of a choice."""
        given = [self.given.pair] if self.given else []
        return frozenset([*given, *(each.file for each in self.files)])

    @property
    def name(self) -> str:
        """What to call it on a button."""
        title = self.given.title if self.given else ""
        return " and ".join(file.name for file in self.files) or shorten(title, 60)

    @property
    def adjusting(self) -> Adjusting:
        """The bins and the smoothing of the question that is being read."""
        return self.choices.get(self._question, Adjusting())

    @property
    def _question(self) -> Hashable:
        return frozenset(file.question for file in self.files)

    def changed(self, **parts: Any) -> "Upload":
        """Return a new value, which is yet to be read."""
        return replace(self, in_use=None, is_read=False, **parts)

    def adjusted(self, **changes: Any) -> "Upload":
        """Change fields of `Adjusting`."""
        adjusting = replace(self.adjusting, **changes)
        return self.changed(choices={**self.choices, self._question: adjusting})

    def choose(self, file: File, arguments: Mapping[str, Any]) -> "Upload":
        """Change the choices about one file. Two files keep one shape between them."""
        shares = "shape" in arguments and "transposed" not in arguments
        shared = {"shape": arguments["shape"]} if shares else {}
        sides = (x and x.choose(arguments if x.file is file else shared) for x in self.sides)
        return self.changed(sides=tuple(sides))


def in_order(*files: OpenFile | None) -> Sides:
    """Keep two files in the order in which they came, unless a name such as p0.csv forbids it."""
    one, other = (SIDE_IN_NAME.findall(file.name if file else "") for file in files)
    is_reversed = one != other and (one == ["1"] or other == ["0"])
    return (files[1], files[0]) if is_reversed else (files[0], files[1])


def ways_back(held: Iterable[Upload], current: Upload | None) -> dict[str, Upload]:
    """Return what the visitor worked on before, the latest first, under titles that differ.

    `held` has the oldest first. Of what was typed or pasted, only the latest of each kind counts.
    """
    uploads = [each for each in held if each.is_read or each.lacks is not None]
    origins = [current.origin] if current and (current.is_read or current.lacks is not None) else []
    found: list[Upload] = []
    latest = uploads[::-1]
    for each in [x for x in latest if x.is_read] + [x for x in latest if not x.is_read]:
        is_typed = all(file.file.is_typed for file in each.files)
        is_known = each.origin in origins or (
            not each.is_read and any(each.origin <= origin for origin in origins)
        )
        if not (is_known or (is_typed and any(each.name == other.name for other in found))):
            found.append(each)
            origins.append(each.origin)
    return {_title(each, uploads): each for each in found[:MAX_EARLIER]}


def _title(upload: Upload, uploads: Iterable[Upload]) -> str:
    """Number the files of one name in the order in which they came."""
    alike = {x.origin: x for x in uploads if x.name == upload.name}.values()
    numbers = sorted(_arrival(each) for each in alike)
    if len(numbers) < 2 or all(file.file.is_typed for file in upload.files):
        return upload.name
    return f"{upload.name}, upload {numbers.index(_arrival(upload)) + 1}"


def _arrival(upload: Upload) -> list[int]:
    return sorted((file.file.serial for file in upload.files), reverse=True)
