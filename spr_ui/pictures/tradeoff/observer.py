"""The observer of a report: their prior, the answers that they ask about, and the controls."""

import hashlib
import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from spr_core.compare.beliefs import highest_belief
from spr_core.model.axis import Axis
from spr_core.model.hypotheses import Hypotheses
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.errors import InputError, quote
from spr_core.support.lazy import cached_property
from spr_ui.pictures import controls
from spr_ui.pictures.disclosure import answers_text, belief_text, least_likely_block, usual_prior
from spr_ui.pictures.parts import Box, Choices, Group, Part, Text
from spr_ui.state.pages.tradeoff import ABOUT, BELIEF, PRIOR, Runs
from spr_ui.state.values import Values
from spr_ui.text import shorten

PRIORS = {
    "mixture": "an even mixture of P₀ and P₁",
    "p0": "P₀",
    "p1": "P₁",
    "uniform": "all answers equally likely",
}
_MAX_LISTED, _MAX_LISTED_BINS = 200, 24
_USUAL = "The least likely block"


@dataclass(frozen=True, eq=False)
class Observer:
    """Someone who wonders whether a person's answer is among the `chosen` ones.

    Attributes:
        prior: Their belief in each answer.
        base: That belief before the parameter `belief` rescaled it.
        order: The answers by rising likelihood ratio.
    """

    prior: Floats
    base: Floats
    chosen: Flags
    order: Indices

    @cached_property
    def before(self) -> float:
        """The belief in the chosen answers with no report."""
        inside, outside = (float(part.sum()) for part in self._sorted)
        return inside / (inside + outside)

    @cached_property
    def _sorted(self) -> tuple[Floats, Floats]:
        return (self.prior * self.chosen)[self.order], (self.prior * ~self.chosen)[self.order]

    def after(self, edges: Indices, epsilon: float) -> float:
        """Return the most that one report can make of it, for the blocks with these edges."""
        inside, outside = (np.add.reduceat(part, edges[:-1]) for part in self._sorted)
        return highest_belief(inside, outside, epsilon)

    @cached_property
    def digest(self) -> bytes:
        """A fingerprint under which results can be cached."""
        return hashlib.sha256(self.prior.tobytes() + self.chosen.tobytes()).digest()


def observer_of(values: Values, order: Indices, block_of: Indices) -> Observer:
    """Return the observer that a link describes. By default they ask about one of these blocks."""
    pair = values.scenario.pair
    size, name, belief = len(pair.labels), values[PRIOR], values[BELIEF]
    others = {"p0": pair.p0, "p1": pair.p1, "uniform": np.full(size, 1 / size)}
    prior = base = others[name] if name in others else usual_prior(pair)
    chosen = _marked(values[ABOUT], size)
    if not chosen.any():
        chosen = least_likely_block(block_of, base)
    if belief is not None and not chosen.all():
        prior = belief / 100 * _within(base, chosen) + (1 - belief / 100) * _within(base, ~chosen)
    return Observer(prior, base, chosen, order)


def _within(prior: Floats, part: Flags) -> Floats:
    weights = prior * part if prior[part].any() else part.astype(np.float64)
    return np.asarray(weights / weights.sum())


def _marked(runs: Runs, size: int) -> Flags:
    marked = np.zeros(size, dtype=bool)
    for start, end in runs:
        marked[start:end] = True
    return marked


def runs_of(marked: Flags) -> Runs:
    """Return the stretches of marked answers.

    >>> runs_of(np.array([True, False, True, True]))
    ((0, 1), (2, 4))
    """
    ends = np.flatnonzero(np.diff(marked, prepend=False, append=False)).tolist()
    return tuple(zip(ends[::2], ends[1::2], strict=True))


def stray_answers(values: Values) -> str:
    """Say so if the link asks about an answer that these hypotheses do not have."""
    size, last = len(values.scenario.pair.labels), max((e for _, e in values[ABOUT]), default=0)
    if last <= size:
        return ""
    return (
        f"The link's parameter “about” names answer {last:,}, but there are only {size:,}. Those "
        "beyond them are left out."
    )


def _about(values: Values, places: list[int]) -> Values:
    size = len(values.scenario.pair.labels)
    marked = np.isin(np.arange(size), places)
    if marked.all():
        raise InputError("The answer is always one of all the answers, so leave some out.")
    return values.set(ABOUT, runs_of(marked))


def observer_controls(values: Values, observer: Observer) -> list[Part]:
    """Return the controls for the answers and the prior."""
    pair = values.scenario.pair
    picked = np.flatnonzero(_marked(values[ABOUT], len(pair.labels))).tolist()
    if pair.axis and pair.axis.cells > _MAX_LISTED_BINS:
        picker = _range_boxes(values, pair.axis)
    elif len(pair.labels) > _MAX_LISTED:
        picker = _name_box(pair, picked)
    else:
        picker = Choices(
            ABOUT.name,
            "The observer wonders whether the answer is",
            tuple(map(str, picked)),
            {str(at): shorten(label, 60) for at, label in enumerate(pair.labels)},
            placeholder=f"{_USUAL}: {answers_text(pair.labels, observer.chosen, pair.axis)}",
            edit=lambda now, names: _about(now, list(map(int, names))),
        )
    belief = controls.number_box(
        values,
        BELIEF,
        "Belief at first (%)",
        optional=True,
        placeholder=belief_text(float(observer.base[observer.chosen].sum())),
        help="How sure the observer is of those answers before the report. The rest of the prior "
        "keeps its proportions. Leave the box empty to take this from the prior.",
        width=160,
    )
    meaning = "What the observer believes of a person's answer before seeing their report."
    prior = controls.choice(values, PRIOR, "The observer's prior", PRIORS, help=meaning, width=260)
    caveat = (
        "The mechanism that needs the fewest people does not always reveal the least. Whatever the "
        "prior and the mechanism, no report multiplies the odds of any answers by more than e^ε."
    )
    return [picker, Group([prior, belief], row=True), Text(caveat, caption=True)]


def _range_ends(values: Values, axis: Axis) -> list[float | None]:
    """Return where the chosen cells start and end, with None for no bound."""
    places = (values[ABOUT][0][0], values[ABOUT][-1][1]) if values[ABOUT] else (0, 0)
    return [float(axis.edges[at]) if 0 < at < axis.cells else None for at in places]


def _range_boxes(values: Values, axis: Axis) -> Part:
    """Return two boxes for a range of a number, which is widened to whole cells."""

    def edit(side: int, now: Values, typed: float | None) -> Values:
        ends = _range_ends(now, axis)
        ends[side] = typed
        if ends == [None, None]:
            return now.reset(ABOUT)
        low = -math.inf if ends[0] is None else ends[0]
        high = math.inf if ends[1] is None else ends[1]
        if low >= high:
            raise InputError("The range must end above its start.")
        first, last = axis.cell_of([low, math.nextafter(high, -math.inf)]).tolist()
        return _about(now, list(range(first, last + 1)))

    boxes = [
        controls.typed_number(
            f"about-{side}",
            label,
            _range_ends(values, axis)[side],
            (-1e300, 1e300),
            partial(edit, side),
            optional=True,
            help=f"With both boxes empty, the observer asks about {_USUAL.lower()}.",
            width=190,
        )
        for side, label in enumerate(("The answer is at least", "and below"))
    ]
    return Group(boxes, row=True)


def _name_box(pair: Hypotheses, picked: list[int]) -> Part:
    """Return a box for the names of answers that are too many to list."""
    is_few = len(picked) <= _MAX_LISTED
    written = "; ".join(pair.labels[at] for at in picked) if is_few else f"{len(picked):,} answers"

    def edit(values: Values, text: str) -> Values:
        if text == written:
            return values
        places = {label.strip(): at for at, label in enumerate(values.scenario.pair.labels)}
        names = [text] if text.strip() in places else text.split(";")
        wanted = [name.strip() for name in names if name.strip()]
        if unknown := [name for name in wanted if name not in places]:
            raise InputError(f"There is no answer {quote(unknown[0])}.")
        return _about(values, [places[name] for name in wanted])

    label = "The observer wonders whether the answer is"
    meaning = "Type one answer, or several with semicolons between them."
    return Box("about-names", label, written, _USUAL, edit=edit, help=meaning)
