"""Each row is a person, with an answer and a group. With a count, it is several people."""

import numpy as np

from spr_core.reading.cells.column_kinds import names_group
from spr_core.reading.shapes.cumulative import are_declared_running
from spr_core.reading.shapes.samples import are_plainly_weights, has_no_labels
from spr_core.reading.shapes.shape import Shape, Sign
from spr_core.reading.shapes.sketch import Sketch, and_listing
from spr_core.support.arrays import Floats
from spr_core.support.errors import quote

_MIN_PEOPLE = 8  # in fewer rows, a column of counts can hold just two values by chance


def group_among(sketch: Sketch) -> int | None:
    """Return which of two columns of numbers holds the codes of two groups, if just one does."""
    if len(sketch.titles) != 2 or sketch.rows < _MIN_PEOPLE or not has_no_labels(sketch):
        return None
    split = [at for at, column in enumerate(sketch.columns) if _holds_two_codes(column)]
    split = [at for at in split if names_group(sketch.names[at])] or split
    return split[0] if len(split) == 1 else None


def _holds_two_codes(column: Floats) -> bool:
    codes, counts = np.unique(column, return_counts=True)
    return len(codes) == 2 and counts.min() > 1 and not (codes % 1).any()


class Records(Shape):
    """A survey, or the cells of a cross table with one in each row."""

    name, noun, button = "records", "records", "Each row is a person"
    meaning = "each row is a person, with an answer and a group"
    each_file = "a sample, with one person in each row"
    signs = (
        Sign(lambda sketch: sketch.group is not None, "a column gives each row's group"),
        Sign(lambda sketch: group_among(sketch) is not None, "one column holds only two values"),
    )

    def allows(self, sketch: Sketch) -> bool:
        if sketch.group is not None:
            return not are_declared_running(sketch)
        return sketch.numeric and not are_plainly_weights(sketch)

    def sentence(self, sketch: Sketch) -> str:
        answer, group = quote(sketch.label_header, 30), quote(sketch.group, 30)
        columns = f"an answer in {answer} and a group in {group}"
        if not sketch.titles:
            return f"Each row was read as a person, with {columns}."
        return f"Each row was read as {columns}, weighted by {and_listing(sketch.titles[:1])}."


RECORDS = Records()
