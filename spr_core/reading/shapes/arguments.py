"""Name the argument that chooses another shape, for a caller who has no button to press."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from spr_core.reading.cells.notes import RemediableError, Remedy, remedies_of, reworded
from spr_core.reading.cells.options import Layout


def _advice(remedies: Sequence[Remedy], layout: Layout) -> str:
    shapes = [f'shape="{x.arguments["shape"]}"' for x in remedies if "shape" in x.arguments]
    swap = ", with transposed=True" if layout.transposed else ""
    return f" The argument is {' or '.join(shapes)}{swap}." if shapes else ""


def with_argument(text: str, layout: Layout) -> str:
    """Add the argument to a warning that another shape fits."""
    advice = _advice(remedies_of(text)[:1], layout)
    return reworded(text, text + advice) if advice else text


@contextmanager
def naming_arguments(layout: Layout) -> Iterator[None]:
    """Add the argument to an error that another shape would get past."""
    try:
        yield
    except RemediableError as error:
        error.args = (f"{error}{_advice(error.remedies, layout)}",)
        raise
