"""Each row is a group, with the weight of each answer."""

import re
from collections.abc import Sequence

import numpy as np

from spr_core.reading.cells.column_kinds import are_group_names, in_words, names_group
from spr_core.reading.cells.notes import Remedy, remedy
from spr_core.reading.cells.thresholds import MAX_SCALE_POINTS
from spr_core.reading.shapes.shape import Shape, Sign
from spr_core.reading.shapes.sketch import Sketch, and_listing, are_whole_shares

_ANSWERS = re.compile(
    r"yes|no|maybe|true|false|(?:strongly )?(?:dis)?agree|never|sometimes|often|always|ja|nein"
    r"|oui|non|success|failure|pass(?:ed)?|fail(?:ed)?|(?:not )?converted|positive|negative"
)
_ANSWER_HEADER = re.compile(r"answers?|responses?|choice|outcome|symbol")
_ANSWER_RANGE = re.compile(r"(?:age|income|size|blood|food|ethnic|social) (?:group|class)")
_YEAR = re.compile(r"(?:19|20)\d\d")


def _are_answers(texts: Sequence[str]) -> bool:
    return 2 * sum(bool(_ANSWERS.fullmatch(in_words(text))) for text in texts) > len(texts)


def _columns_are_groups(sketch: Sketch) -> bool:
    return are_group_names(sketch.headers) or all(map(_YEAR.fullmatch, sketch.names))


def _rows_are_named_groups(sketch: Sketch) -> bool:
    return are_group_names(sketch.labels or ())


def _labels_are_headed_group(sketch: Sketch) -> bool:
    one_for_each = sketch.rows == 2 or len(sketch.titles) > 2
    name = sketch.label_name
    return one_for_each and names_group(name) and not _ANSWER_RANGE.fullmatch(name)


def _columns_are_named_answers(sketch: Sketch) -> bool:
    return (sketch.rows == 2 or len(sketch.titles) > 2) and _are_answers(sketch.headers)


def _rows_add_up(sketch: Sketch) -> bool:
    one_for_each = sketch.rows == 2 or len(sketch.titles) > 2
    with np.errstate(over="ignore", invalid="ignore"):
        return one_for_each and are_whole_shares(np.nansum(sketch.values, axis=1))


def _is_two_rows_wide(sketch: Sketch) -> bool:
    return sketch.rows == len(sketch.titles) == 2 and sketch.spare_columns > 0


class GroupsInRows(Shape):
    """A table of weights that lies on its side."""

    name, noun, button = "groups-in-rows", "groups in rows", "Swap rows and columns"
    meaning = "each row is a group"
    each_file = "a row of weights, with one for each answer"
    signs = (
        Sign(_rows_are_named_groups, "the rows are named as groups are"),
        Sign(_labels_are_headed_group, "the labels are headed as groups are"),
        Sign(_columns_are_named_answers, "the columns are named as answers are"),
        Sign(_rows_add_up, "each row adds up to everyone, and the columns do not"),
        Sign(_is_two_rows_wide, "there are two rows and more columns of numbers"),
    )

    def allows(self, sketch: Sketch) -> bool:
        if sketch.swapped or sketch.group is not None or not sketch.numeric:
            return False
        if not (sketch.labels and len(sketch.titles) > 1 and 2 <= sketch.rows <= MAX_SCALE_POINTS):
            return False
        if _rows_are_named_groups(sketch) and not _columns_are_groups(sketch):
            return True
        upright = _are_answers(sketch.labels) or _ANSWER_HEADER.fullmatch(sketch.label_name)
        shares = are_whole_shares(sketch.totals)
        return not (upright or shares or _columns_are_groups(sketch))

    def sentence(self, sketch: Sketch) -> str:
        rows = "rows" if len(sketch.titles) > 1 else "row"
        read = "were read as groups" if len(sketch.titles) > 1 else "was read as a group"
        return f"The {rows} {and_listing(sketch.titles)} {read}, with a weight for each answer."

    @property
    def advice(self) -> str:
        return f"If {self.meaning}, swap the rows and the columns."

    def remedy(self) -> Remedy:
        return remedy(self.button, shape=self.name, transposed=True)


GROUPS_IN_ROWS = GroupsInRows()
