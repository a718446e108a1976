"""Each row is one observation from each group."""

import re

import numpy as np

from spr_core.reading.cells.column_kinds import names_identifier, names_weights
from spr_core.reading.cells.thresholds import MAX_SCALE_POINTS, MIN_IDENTIFIED_ROWS, ROUNDING_SLACK
from spr_core.reading.shapes.shape import Shape, Sign
from spr_core.reading.shapes.sketch import Sketch, and_listing, are_whole_shares

_INDEX = re.compile(r"|index|idx|row ?(?:names?|number)?|unnamed: 0|no|nr|obs(?:ervation)?|#")
_PEOPLE = re.compile(
    r"(?:student|pupil|person|patient|participant|respondent|child|employee|customer|user|player"
    r"|athlete|pair|trial|replicate|specimen|teilnehmer|schüler|proband|élève|alumno)"
    r"s?(?: ?(?:name|no|nr|number|code|#))?"
)
_NAMES = re.compile(r"|(?:first |last |full |sur)?names?|nom|nombre")  # which can be counted too
_CODED_PEOPLE = re.compile(r"subjects?|samples?")  # with words for labels, these head answers
_ANSWERS = re.compile(r"answers?|responses?|category|symbol|outcome|word|bin|bucket")
_CODE = re.compile(r"[A-Za-z]{0,8}[-_ ]?[0-9]{1,15}")
_TEMPLATE = re.compile(r"[pqh] ?[01₀₁]?")  # heads whatever is pasted under it
_BODY_WEIGHT = re.compile(r"weights?|mass|gewicht|poids|peso")
_RAW = re.compile(r"(?:answer|response|score)s?|rating")
# The standard deviation over the mean. Counts of many answers are more uneven than measurements.
_CLUSTERED, _SKEWED = 0.5, 1.0
_SMOOTH = 0.5  # the correlation of neighbours in a histogram; in a sample it is near 0
_SHORT_SCALE = 10


def has_no_labels(sketch: Sketch) -> bool:
    """Say whether the rows go by nothing but their numbers, or by identifiers of people."""
    if sketch.labels is None or _names_people(sketch):
        return True
    name = sketch.label_name
    return sketch.numbered and bool(_INDEX.fullmatch(name) or _NAMES.fullmatch(name))


def _names_people(sketch: Sketch) -> bool:
    if _CODED_PEOPLE.fullmatch(sketch.label_name):
        return all(map(_CODE.fullmatch, sketch.labels or ()))
    return bool(_PEOPLE.fullmatch(sketch.label_name)) or names_identifier(sketch.label_name)


def _is_long(sketch: Sketch) -> bool:
    return sketch.rows > MAX_SCALE_POINTS


def _may_be_names(sketch: Sketch) -> bool:
    return sketch.by_bound is None and bool(_NAMES.fullmatch(sketch.label_name))


def are_plainly_weights(sketch: Sketch) -> bool:
    """Say whether a header or the sums show that the numbers are weights."""
    names = [name for name in sketch.names if not _TEMPLATE.fullmatch(name)]
    measured = _is_long(sketch) or _names_people(sketch)
    if any(names_weights(x) and not (measured and _BODY_WEIGHT.fullmatch(x)) for x in names):
        return True
    if _ANSWERS.fullmatch(sketch.label_name):
        return True
    scores = _is_long(sketch) and not sketch.fractional  # which add up to 100 by chance
    probabilities = sketch.fractional and np.isclose(sketch.totals, 1, ROUNDING_SLACK).any()
    return not (scores or sketch.negative) and bool(
        probabilities or are_whole_shares(sketch.totals)
    )


def _spread(sketch: Sketch) -> float:
    with np.errstate(all="ignore"):
        spreads = [c.std() / abs(c.mean()) if len(c) else np.nan for c in sketch.columns]
    return float(np.max(spreads))


def _follow_a_curve(sketch: Sketch) -> bool:
    """Say whether neighbouring rows hold like numbers, as those of a histogram do."""
    order = np.arange(len(sketch.values)) if sketch.labels is None else sketch.by_bound
    if order is None:
        return False
    with np.errstate(all="ignore"):
        values = np.nan_to_num(sketch.values[order])
        jumps = (np.diff(values, axis=0) ** 2).mean(axis=0)
        return bool((jumps <= 2 * (1 - _SMOOTH) * values.var(axis=0)).all())


def _lie_on_a_short_scale(sketch: Sketch) -> bool:
    people = _is_long(sketch) and (has_no_labels(sketch) or _may_be_names(sketch))
    return people and not sketch.fractional and bool(np.nanmax(sketch.values) <= _SHORT_SCALE)


def look_measured(sketch: Sketch) -> bool:
    """Say whether the numbers scatter around a typical value, in no order of the labels."""
    if not np.isfinite(sketch.values).any() or _follow_a_curve(sketch):
        return False
    loose = sketch.fractional or _may_be_names(sketch)
    clustered = 0 < _spread(sketch) < (_SKEWED if loose else _CLUSTERED)
    return clustered or sketch.negative or _lie_on_a_short_scale(sketch)


def _repeat_words(sketch: Sketch) -> bool:
    return not sketch.numeric


def _is_bare_list(sketch: Sketch) -> bool:
    lone = len(sketch.titles) == 1 and sketch.labels is None
    return lone and not _TEMPLATE.fullmatch(sketch.names[0])


def _is_long_without_labels(sketch: Sketch) -> bool:
    return _is_long(sketch) and has_no_labels(sketch)


def _is_unnamed_lone_column(sketch: Sketch) -> bool:
    many = _is_long(sketch) and not _follow_a_curve(sketch)
    return len(sketch.titles) == 1 and (many or (sketch.fractional and has_no_labels(sketch)))


def _are_measurements(sketch: Sketch) -> bool:
    enough = sketch.rows >= MIN_IDENTIFIED_ROWS and (has_no_labels(sketch) or _may_be_names(sketch))
    return (enough or _is_long(sketch)) and look_measured(sketch)


def is_listed_sample(sketch: Sketch) -> bool:
    """Say whether a lone column is too long for a list of weights, or is named for answers."""
    return _is_bare_list(sketch) and (_is_long(sketch) or bool(_RAW.fullmatch(sketch.names[0])))


def are_likelier_samples(sketch: Sketch) -> bool:
    """Say whether samples are the better guess for a table that weights fit too."""
    headed_as_names = any(sketch.headers) and _may_be_names(sketch)
    if not _is_long(sketch) or not (has_no_labels(sketch) or headed_as_names):
        return False
    bare = sketch.labels is None and not any(map(_TEMPLATE.fullmatch, sketch.names))
    return bare or _names_people(sketch) or look_measured(sketch)


class Samples(Shape):
    """Raw answers or measurements, with a column for each group."""

    name, noun, button = "samples", "samples", "Each column is a sample"
    meaning = "each column is a sample of raw answers or measurements"
    each_file = "a sample, with one raw answer in each cell"
    signs = (
        Sign(_repeat_words, "the cells are words"),
        Sign(_is_bare_list, "they have no labels"),
        Sign(_names_people, "the rows are people"),
        Sign(_is_long_without_labels, "there are many rows and no labels"),
        Sign(_are_measurements, "they scatter as measurements do"),
        Sign(_is_unnamed_lone_column, "no header or sum says that they are"),
    )

    def allows(self, sketch: Sketch) -> bool:
        if sketch.group is not None:
            return False
        return not are_plainly_weights(sketch) if sketch.numeric else sketch.same_words

    def sentence(self, sketch: Sketch) -> str:
        read = "were read as samples" if len(sketch.titles) > 1 else "was read as a sample"
        return f"{and_listing(sketch.titles)} {read}, with one raw answer in each cell."


SAMPLES = Samples()
