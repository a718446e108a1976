"""What kind of thing a column holds, by its name and by a sample of its cells."""

import re
from collections.abc import Sequence

import numpy as np

from spr_core.reading.cells import thresholds
from spr_core.reading.cells.table import Column, Table, fold

GROUP_PAIRS = [
    *(("p0", "p1"), ("h0", "h1"), ("p", "q"), ("null", "alternative"), ("men", "women")),
    *(("male", "female"), ("males", "females"), ("control", "treatment"), ("before", "after")),
]
_GROUP = re.compile(r"\b(group|hypothesis|sex|gender|arm|cohort|condition|class|vote)\b")
_GROUP_NAME = re.compile(r"[ph]\d|(?:group|arm|cohort|variant)\w{1,2}|boys|girls|pre|post|old|new")
_CONTROLS = {"control", "controls", "placebo"}
_RUNNING = re.compile(
    r"(?<!non-)(?<!non )(?<!not )\b(?:[ck]umul\w*|ac+umulad\w*|e?cdf\b"
    r"|cum(?: ?(?:sum|freq|pct|prob))?\b(?! laude)"
    r"|running (?:total|sum|count|per ?cent)|percentile)"
)
_PER_CENTS = re.compile(r"per ?cent|pct|%|prozent|pourcent|porcent")
_COUNT = re.compile(
    r"counts?|freq|frequency|frequencies|n|number|nb|cases|anzahl|häufigkeit|effectifs?|frecuencia"
    r"|(?:number|no|n|count) of (?:people|persons|respondents|responses|cases|records)"
    r"|respondents|count of .*|n obs|fweight|cnt|obs value|(?:total|freq) count"
)
_WEIGHT = re.compile(r"weights?|gewicht|poids|peso")
_SURVEY_WEIGHT = re.compile(
    r"(?:survey|sampl(?:e|ing)|design|person|final|case|post ?strat\w*|[pdaf]|an)"
    r" ?(?:weights?|wgt|wt)|wgt|wtssall|wtss|wtssps|pspwght|perwt|finalwgt"
)
_SHARE = re.compile(
    r"(?:valid |cumulative |cum |rel |relative )?(?:per ?cent(?:age)?s?|pct|%|proportions?|prop"
    r"|shares?|fraction|prob(?:abilit(?:y|ies))?s?|pmf|mass|anteil|prozent)(?: \(%\))?"
    r"|relative frequency|[pq][01₀₁]?(?: ?\(\w+\))?"
)
_ROW_NUMBER = re.compile(r"(|id|index|rownames|row|unnamed: 0|respondent ?id|rank)")
_IDENTIFIER = re.compile(
    r"(?:.* )?(?:id|uuid|guid|identifier)|(?:response|respondent|case|user|session|record)id|token"
    r"|(?:respondent|participant|subject|case|record|serial|response)(?: (?:no|nr|number))|#"
)
_BOOKKEEPING = re.compile(
    r"time ?stamp|zeitstempel|horodateur|marca temporal|date ?(?:stamp|time)|progress(?: .*)?"
    r"|(?:start|end|recorded|submit|submission|completion|created|updated|last modified)"
    r" ?(?:date|time|at)(?: .*)?|(?:date|time) (?:started|submitted|created|modified|taken)"
    r"|(?:submitted|started|completed) (?:at|on)|duration \(in seconds\)|ip(?: ?addr(?:ess)?)?"
    r"|e-?mail(?: address)?|recipient .*|external (?:data )?reference|location (?:lat|long)itude"
    r"|distribution channel|user language|last ?page|start ?language|(?:percent|%) complete"
    r"|q (?:re ?captcha|relevant ?id|ballot|duplicate|total ?duration|url|language|terminate).*"
    r"|redcap .*|.* timestamp|device ?id|submission ?(?:date|time)|carimbo de data/hora|tijdstempel"
    r"|sygnatura czasowa|zaman damgası|отметка времени|タイムスタンプ|时间戳记|time ?taken.*"
)
# Ordinary words, which are bookkeeping only in a survey tool's export.
_AMONG_BOOKKEEPING = re.compile(
    r"status|response type|finished|duration|seed|(?:first |last )?name|custom data.*|today"
    r"|start|end|total (?:score|points)|user ?name|.* complete|index|submitted by|version"
)
_REMARKS = re.compile(r"(?:note|remark|comment)s?")
_DAY = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}")
_MOMENT = re.compile(rf"{_DAY.pattern},?[ T]\d\d?[:.]\d\d.*")
_TOKEN = re.compile(r"(?=.*\d)[\w-]{8,}|[A-Za-z]{1,5}[-_]?\d+|\S+@\S+|[\d.]{7,}")
_FIRST_CELLS = 20  # enough to show dates or tokens, and too few to meet a stray one
_MAX_COUNT_DIGITS = 8  # longer numbers that all differ are identifiers
_BODY_WEIGHTS = 2.5, 400  # from a newborn in kilograms to an adult in pounds
_MIN_GROUPED_ROWS = 4  # two groups of two, and of three if numbers, which repeat by chance


def name_in_words(column: Column) -> str:
    """Return a column's name with spaces in place of underscores and camel case."""
    return in_words(column.headers[0] if column.headers else "")


def in_words(header: str) -> str:
    """Return a header in lower case, with spaces in place of underscores and camel case."""
    name = header[: thresholds.MAX_NAME_LENGTH]
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[_.]", " ", name).casefold().split())


def names_weights(name: str) -> bool:
    """Say whether a name in words is that of counts, weights or shares."""
    return any(kind.fullmatch(name) for kind in (_COUNT, _WEIGHT, _SURVEY_WEIGHT, _SHARE))


def names_running_totals(name: str) -> bool:
    """Say whether a name in words says that its numbers are cumulative."""
    return bool(_RUNNING.search(name))


def names_per_cents(name: str) -> bool:
    """Say whether a name in words says that its numbers are out of 100."""
    return bool(_PER_CENTS.search(name))


def names_identifier(name: str) -> bool:
    """Say whether a name in words is that of a column that tells people apart."""
    return bool(_IDENTIFIER.fullmatch(name))


def names_group(name: str) -> bool:
    """Say whether a name in words is that of a column of groups."""
    return bool(_GROUP.search(name))


def are_group_names(texts: Sequence[str]) -> bool:
    """Say whether these are what groups are usually called, as “P0” and “P1” are."""
    names = [re.sub("[ _]", "", fold(text[: thresholds.MAX_NAME_LENGTH])) for text in texts]
    paired = len(names) == 2 and set(names) in map(set, GROUP_PAIRS)
    named = all(map(_GROUP_NAME.fullmatch, names))
    return len(names) > 1 and (paired or named or bool(_CONTROLS & set(names)))


def is_count(column: Column) -> bool:
    """Say whether a column is named as one of counts or of weights is."""
    return (is_named_count(column) or is_named_weight(column)) and column.numeric


def is_named_count(column: Column) -> bool:
    """Say whether a column's name says that it counts people."""
    return bool(_COUNT.fullmatch(name_in_words(column)))


def is_named_weight(column: Column) -> bool:
    """Say whether a column's name is “weight”, of whatever kind."""
    name = name_in_words(column)
    return bool(_WEIGHT.fullmatch(name) or _SURVEY_WEIGHT.fullmatch(name))


def is_named_survey_weight(column: Column) -> bool:
    """Say whether a column's name can only mean survey weights."""
    return bool(_SURVEY_WEIGHT.fullmatch(name_in_words(column)))


def is_named_share(column: Column) -> bool:
    """Say whether a column's name says that it holds probabilities or per cents."""
    return bool(_SHARE.fullmatch(name_in_words(column)))


def is_count_or_share(column: Column) -> bool:
    """Say whether a column holds numbers and is named as counts, weights or shares are."""
    return is_count(column) or (is_named_share(column) and column.numeric)


def is_running(column: Column) -> bool:
    """Say whether a column holds numbers and is named as running totals are."""
    return names_running_totals(name_in_words(column)) and column.numeric


def is_survey_weight(column: Column) -> bool:
    """Tell survey weights from body weights: they are named so, or lie near 1, or are large."""
    if is_named_survey_weight(column):
        return True
    if not (_WEIGHT.fullmatch(name_in_words(column)) and column.numeric):
        return False
    return not _BODY_WEIGHTS[0] < np.nanmedian(column.numbers) < _BODY_WEIGHTS[1]


def is_group(column: Column) -> bool:
    """Say whether a column splits its rows in two."""
    return column.kinds == 2 and len(column.sample) >= _MIN_GROUPED_ROWS + 2 * column.numeric


def counts_up(column: Column) -> bool:
    """Say whether a column's first numbers rise in steps of one."""
    return bool((np.diff(column.numbers[: thresholds.SAMPLE_CELLS]) == 1).all())


def counts_by_one(column: Column) -> bool:
    """Say whether a column's first numbers rise or fall in steps of one."""
    return counts_up(column) or bool(
        (np.diff(column.numbers[: thresholds.SAMPLE_CELLS]) == -1).all()
    )


def is_sorted(column: Column) -> bool:
    """Say whether a column's numbers rise or fall throughout."""
    steps = np.diff(column.numbers)
    return bool((steps > 0).all() or (steps < 0).all())


def is_evenly_spaced(column: Column) -> bool:
    """Say whether three numbers or more lie at equal steps, in whatever order they come."""
    steps = np.diff(np.sort(column.numbers))
    return len(steps) > 1 and steps[0] > 0 and bool(np.allclose(steps, steps[0]))


def is_row_number(column: Column) -> bool:
    """Spot a numeric identifier, or the unnamed index that pandas and R put first."""
    if not (column.numeric and column.kinds == len(column.sample)):
        return False
    numbered = column.sample[:2] in (["0", "1"], ["1", "2"]) and column.position == 0
    return bool(_ROW_NUMBER.fullmatch(column.name)) and (numbered or bool(column.headers))


def is_identifier(column: Column) -> bool:
    """Say whether a column is named as one that tells people apart."""
    return names_identifier(name_in_words(column))


def is_remarks(column: Column) -> bool:
    """Say whether a column is named as one of comments."""
    return bool(_REMARKS.fullmatch(column.name))


def bookkeeping(table: Table) -> list[Column]:
    """Return the columns that are no one's answer: identifiers, timestamps and progress."""
    columns = table.columns[: thresholds.MAX_SCANNED_COLUMNS]
    named = [column for column in columns if _BOOKKEEPING.fullmatch(name_in_words(column))]
    exported = len(named) > 1 or (named and len(columns) > thresholds.SHAPE_COLUMNS)
    return [
        column
        for column in columns
        if column in named
        or is_identifier(column)
        or is_row_number(column)
        or _holds_bookkeeping(column)
        or (exported and _is_among_bookkeeping(column, len(named)))
    ]


def _is_among_bookkeeping(column: Column, others: int) -> bool:
    return bool(_AMONG_BOOKKEEPING.fullmatch(name_in_words(column))) and (
        others > 1 or name_in_words(column) not in ("status", "duration", "name")
    )


def holds_dates(column: Column) -> bool:
    """Say whether a column holds days, which can be labels but are seldom anyone's answer."""
    cells = list(filter(None, column.sample[:_FIRST_CELLS]))
    return bool(cells) and all(map(_DAY.fullmatch, cells))


def _holds_bookkeeping(column: Column) -> bool:
    cells = list(filter(None, column.sample))
    if cells and all(map(_MOMENT.fullmatch, cells[:_FIRST_CELLS])):
        return True
    if len(cells) < thresholds.MIN_IDENTIFIED_ROWS or column.kinds < len(column.sample):
        return False
    if all(map(str.isdecimal, cells)):
        return counts_up(column) or len(cells[0]) > _MAX_COUNT_DIGITS
    return not column.numeric and all(map(_TOKEN.fullmatch, cells[:_FIRST_CELLS]))
