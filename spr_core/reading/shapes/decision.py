"""Decide which shape a table has, say so, and name any other that fits."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from spr_core.reading.cells.notes import Note, NoteKind, RemediableError, Remedy, guess
from spr_core.reading.cells.options import Counting, ShapeName
from spr_core.reading.shapes.cumulative import CUMULATIVE, are_declared_running
from spr_core.reading.shapes.groups_in_rows import GROUPS_IN_ROWS
from spr_core.reading.shapes.records import RECORDS
from spr_core.reading.shapes.samples import SAMPLES, are_likelier_samples, is_listed_sample
from spr_core.reading.shapes.shape import Shape
from spr_core.reading.shapes.sketch import Sketch, and_listing
from spr_core.reading.shapes.weights import WEIGHTS
from spr_core.support.errors import InputError

SHAPES: dict[ShapeName, Shape] = {
    shape.name: shape for shape in (WEIGHTS, SAMPLES, RECORDS, GROUPS_IN_ROWS, CUMULATIVE)
}


@dataclass(frozen=True)
class Reading:
    """How a table was read.

    Attributes:
        shape: The shape that was used.
        sentence: The same in words, to stand beside the result.
        doubts: A warning for each other shape that fits. Its first remedy chooses that shape, and
            its second keeps this one. They are among the result's notes too.
    """

    shape: ShapeName
    sentence: str
    doubts: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False)
class Decision:
    """The shape to read a table by, and the reason for each other one that fits."""

    sketch: Sketch
    shape: Shape
    rivals: Mapping[Shape, str] = field(default_factory=dict)

    def without(self, rival: Shape) -> "Decision":
        """Leave out a shape that cannot be chosen where this table comes in."""
        return replace(self, rivals={x: why for x, why in self.rivals.items() if x is not rival})

    def reading(self, records: Remedy | None = None) -> Reading:
        """Put the decision into words. `records` names the columns for that shape, if it fits."""
        sideways = self.sketch.swapped and self.shape is WEIGHTS
        shown = GROUPS_IN_ROWS if sideways else self.shape
        remedies: dict[Shape, Remedy] = {RECORDS: records} if records else {}
        doubts = (self._doubt(x, remedies.get(x) or x.remedy()) for x in self.rivals)
        return Reading(shown.name, shown.sentence(self.sketch), tuple(doubts))

    def _doubt(self, rival: Shape, choose: Remedy) -> Note:
        numbers = f"The numbers in {and_listing(list(dict.fromkeys(self.sketch.titles)))}"
        if self.shape is SAMPLES:
            read = "as samples" if len(self.sketch.titles) > 1 else "as a sample of raw answers"
        elif self.shape is CUMULATIVE:
            read = "as running totals"
        else:
            read = f"as the weights of {self.sketch.rows:,} answers"
        but = "" if rival is WEIGHTS else f", but {self.rivals[rival]}"
        text = f"{numbers} were read {read}{but}. {rival.advice}"
        kind = NoteKind.SAMPLES if SAMPLES in (rival, self.shape) else NoteKind.SHAPE
        kept = WEIGHTS if self.shape is RECORDS else self.shape
        return guess(kind, text, choose, Remedy(kept.button, {"shape": self.shape.name}))


def asked_shape(sketch: Sketch, counting: Counting) -> Shape | None:
    """Return the shape that the caller chose. Swapping rows and columns leaves the rest open."""
    if counting.shape in (None, GROUPS_IN_ROWS.name):
        return SAMPLES if counting.samples and sketch.group is None else None
    if sketch.group is not None:
        return CUMULATIVE if counting.shape == CUMULATIVE.name else RECORDS
    assert counting.shape
    # With no column of groups, each record is just a raw answer.
    return SAMPLES if counting.shape == RECORDS.name else SHAPES[counting.shape]


def decide(sketch: Sketch, counting: Counting, likeliest: bool = False) -> Decision:
    """Choose the shape that was asked for, or else the usual one among those that fit.

    With `likeliest`, a long table of measurements is taken for samples, and not for weights.
    """
    if asked := asked_shape(sketch, counting):
        return Decision(sketch, asked)
    shapes = [x for x in SHAPES.values() if x is not SAMPLES or counting.samples is None]
    fitting = {shape: reason for shape in shapes if (reason := shape.fits(sketch))}
    chosen = _usual_shape(sketch, fitting, likeliest)
    return Decision(sketch, chosen, {x: why for x, why in fitting.items() if x is not chosen})


def _usual_shape(sketch: Sketch, fitting: Mapping[Shape, str], likeliest: bool) -> Shape:
    if are_declared_running(sketch):
        return CUMULATIVE
    if sketch.group is not None:
        return RECORDS
    if SAMPLES not in fitting:
        return WEIGHTS
    if not sketch.numeric or is_listed_sample(sketch):
        return SAMPLES
    return SAMPLES if likeliest and are_likelier_samples(sketch) else WEIGHTS


@contextmanager
def offering(reading: Reading) -> Iterator[None]:
    """Add the other shapes that fit to an error, which may come from reading by the wrong one."""
    try:
        yield
    except InputError as error:
        if not reading.doubts or type(error) not in (InputError, RemediableError):
            raise
        others = [doubt.remedies[0] for doubt in reading.doubts]
        advice = [SHAPES[other.arguments["shape"]].advice for other in others]
        own = error.remedies if isinstance(error, RemediableError) else ()
        raise RemediableError(" ".join([str(error), *advice]), *others, *own) from None


def decide_together(
    sketches: Sequence[Sketch], countings: Sequence[Counting], likeliest: bool = False
) -> list[Decision]:
    """Decide for a file of each distribution at once, so that like files are read alike.

    Files differ in shape only where each was asked to, or where no one shape allows both.
    """
    alone = [decide(*each, likeliest) for each in zip(sketches, countings, strict=True)]
    asked = [asked_shape(*each) for each in zip(sketches, countings, strict=True)]
    if all(asked):
        return alone
    for shape in _by_claim(alone, asked):
        if all(_can_follow(each, shape, sketches) for each in alone):
            return _share(alone, shape, settled=any(asked))
    return alone


def _by_claim(alone: Sequence[Decision], asked: Sequence[Shape | None]) -> list[Shape]:
    """Rank the files' own shapes: what was asked for, what is beyond doubt, and then samples."""
    if any(asked):
        return [shape for shape in asked if shape]
    ranked = sorted(alone, key=lambda d: (d.shape is WEIGHTS, bool(d.rivals)))
    plain = [d.shape for d in alone if d.sketch.labels is None and not d.rivals]
    return [*plain, *(decision.shape for decision in ranked)]


def _can_follow(own: Decision, shape: Shape, sketches: Sequence[Sketch]) -> bool:
    """Say whether a file can take the other's shape. A sample can stand beside labelled weights."""
    if shape is own.shape:
        return True
    if shape is CUMULATIVE:
        return shape.allows(own.sketch)
    lengths = {sketch.rows if sketch.labels is None else None for sketch in sketches}
    alike = len(lengths) == 1 or shape is SAMPLES
    return alike and shape in own.rivals and all(sketch.numeric for sketch in sketches)


def _share(alone: Sequence[Decision], shape: Shape, settled: bool) -> list[Decision]:
    """Give every file the shape, and warn of each other one only once."""
    shared, named = [], {shape}
    for own in alone:
        rivals = {own.shape: own.shape.fits(own.sketch) or "", **own.rivals}
        rivals = {x: why for x, why in rivals.items() if x not in named and not settled}
        if CUMULATIVE in rivals and _is_mere_rise(own, alone):
            del rivals[CUMULATIVE]
        named |= set(rivals)
        shared.append(Decision(own.sketch, shape, rivals))
    return shared


def _is_mere_rise(own: Decision, alone: Sequence[Decision]) -> bool:
    """Say whether one file only rises, beside another that cannot hold running totals."""
    weakest = own.rivals.get(CUMULATIVE) == CUMULATIVE.signs[-1].reason
    return weakest and not all(CUMULATIVE.allows(other.sketch) for other in alone)
