"""Tell a table's header rows from its data, by comparing each row with those below it."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from spr_core.reading.cells.notes import NoteKind, guess, note, remedy
from spr_core.reading.cells.numbers import BLANKS, UNKNOWNS, is_withheld, read_number
from spr_core.reading.cells.options import WantedColumns
from spr_core.reading.cells.table import fold, is_numeric
from spr_core.reading.cells.thresholds import MAX_SCALE_POINTS
from spr_core.support.errors import quote

Row = list[str]

_MAX_HEADERS = 5  # Qualtrics writes three, and statistics offices a few more
_DEEP_ROWS = 40  # a column's kind is judged by the last rows in view, which are past any headers
_MAX_DISTINCT = 0.8  # a column of categories repeats at least a fifth of its cells
_MAX_FAMILIAR = 0.25  # Qualtrics repeats a few of its many names in the second row
_RECENT_YEARS = range(2001, 2040)  # other numbers of four digits are more often counts
_YEAR_SIZED = 1_000, 4_000  # among counts of this size, one that looks like a year is no surprise
_MAX_YEARS_APART = 10  # the years that head one table lie close together
LABEL_HEADERS = {"", "label", "answer", "category", "symbol", "name", "value", "response"}
# What stands beside a header row of numbers. The second few can be answers too.
_DIMENSIONS = {"year", "jahr", "année", "año", "anno", "ano", "age", "ages", "age group", "dose"}
_PERIODS = {"years", "wave", "round", "period"}
_YEAR = re.compile(r"(?:19|20)\d\d(?:/\d\d|/\d{4})?(?: ?(?:[*†¹²³]|\[\w\]|\(\w\)))?")
_UNIT = re.compile(
    r"\W*(?:n|no|nr|counts?|freq\w*|numbers?|percent\w*|per cent|pct|shares?|total|estimate|persons"
    r"|people|thousands|mean|sd|se|anzahl|prozent)\b.*|\W*(?:\d|000s?|1,?000s?)?\W*",
    re.IGNORECASE,
)
# What SurveyMonkey writes under a question that has no parts, and Qualtrics in its third row.
_FILLER = re.compile(r'Response|Open-Ended Response|\{"ImportId".*', re.DOTALL)


class Votes(NamedTuple):
    """How a row's cells compare with the columns below them."""

    numbers: int  # a number in a column of numbers
    words: int  # a word in a column of numbers
    withheld: int  # of those words, one such as “<5”
    familiar: int  # a value that a column of categories repeats
    strange: int  # a value that a column of categories never holds again


class _Signs(NamedTuple):
    """What speaks for or against a further header row."""

    lead: int  # the first column in use
    labelled: bool  # the row begins with what could be an answer
    spanning: bool  # the names above it span or repeat
    asked: bool  # it holds a name that the caller asked for


def vote(row: Row, body: list[Row]) -> Votes:
    """Compare a row with others."""
    votes: Counter[str] = Counter()
    for position, cell in enumerate(row):
        if cell in BLANKS or not (below := _below(body, position)):
            continue
        if is_numeric(below[-_DEEP_ROWS:]):
            if read_number(cell):
                votes["numbers"] += 1
            elif cell.casefold() not in UNKNOWNS:
                votes["words"] += 1
                votes["withheld"] += is_withheld(cell)
        elif len(known := set(map(fold, set(below)))) <= _MAX_DISTINCT * len(below):
            votes["familiar" if fold(cell) in known else "strange"] += 1
    return Votes(*(votes[name] for name in Votes._fields))


def _below(body: list[Row], position: int) -> list[str]:
    return [row[position] for row in body if row[position]]


def count_filled(row: Row) -> int:
    """Count the cells that hold anything."""
    return sum(map(bool, row))


def quote_row(row: Row) -> str:
    """Quote a row for a message."""
    return quote(", ".join(filter(None, row)))


def is_filler(cell: str) -> bool:
    """Say whether a header cell is one that a survey tool writes under any question."""
    return bool(_FILLER.fullmatch(cell))


def is_header(row: Row, body: list[Row]) -> bool:
    """Say whether a row of words that follows a title or a header is itself a header."""
    votes = vote(row, body)
    if votes.numbers or votes.familiar:
        return False
    if votes.words:
        return votes.words + votes.strange >= min(2, count_filled(row))
    return votes.strange >= 2 and (len(body) >= MAX_SCALE_POINTS or len(set(row) - {""}) == 1)


def count_headers(
    head: list[Row], header: bool | None, names: WantedColumns, notes: list[str]
) -> int:
    """Return how many of the first rows are headers."""
    if header is None:
        header = any(fold(cell) in names for cell in head[0]) or _starts_with_header(head, notes)
    if not header:
        return 0
    count = 1
    while count < min(_MAX_HEADERS, len(head) - 1) and _continues(head, count, names, notes):
        count += 1
    return count


def _starts_with_header(head: list[Row], notes: list[str]) -> bool:
    first, votes = head[0], vote(head[0], head[1:])
    if first == ["", "0"]:  # a pandas Series with no name
        return True
    if not _looks_like_header(head, votes):
        text = f"Found no header, so the first row, {quote_row(first)}, was read as data."
        years = _are_several_close_years(_numbers_in(first))
        notes.append(
            note(NoteKind.HEADER, text, remedy("It is a header", header=True), doubtful=years)
        )
        return False
    if _may_be_data(head, votes):
        text = f"Took {quote_row(first)} for the header. If it is data, turn the header off."
        notes.append(guess(NoteKind.HEADER, text, remedy("It is data", header=False)))
    return True


def _numbers_in(cells: Row) -> list[str]:
    return [cell for cell in cells if read_number(cell)]


def _withheld_in(row: Row) -> list[str]:
    return [cell for cell in row[1:] if is_withheld(cell)]


def _looks_like_header(head: list[Row], votes: Votes) -> bool:
    first = head[0]
    numbers, names_labels = _numbers_in(first), fold(first[0]) in LABEL_HEADERS
    if len(head) == 1:
        return not numbers
    if votes.numbers and not votes.words:
        # Years, or the codes 0 and 1, can head columns of numbers.
        years = are_years(numbers) and not any(map(_YEAR.fullmatch, head[1][1:]))
        return years or (names_labels and count_filled(first[1:]) > 1)
    if votes.words == votes.withheld > 0 and not names_labels:
        # “<5, <5” names no two columns, as “<30, >30” does.
        withheld = _withheld_in(first)
        return not votes.numbers and len(set(withheld)) == len(withheld)
    return bool(votes.words) or votes.strange >= votes.familiar


def _may_be_data(head: list[Row], votes: Votes) -> bool:
    """Say whether a first row that was taken for the header is also like the rows below."""
    first = head[0]
    names_labels = fold(first[0]) in LABEL_HEADERS
    numbers = votes.numbers and not (are_years(_numbers_in(first)) and names_labels)
    familiar = votes.familiar > _MAX_FAMILIAR * (votes.words + votes.strange)
    lone_word = len(first) == 1 < len(head) and not any(votes) and not names_labels
    withheld = votes.words and _look_withheld(_withheld_in(first), votes)
    return bool(numbers or familiar or lone_word or withheld)


def _look_withheld(cells: list[str], votes: Votes) -> bool:
    return votes.words == len(cells) and not any(cell[0] in ">≥x" for cell in cells)


def are_years(cells: list[str]) -> bool:
    return bool(cells) and all(map(_YEAR.fullmatch, cells))


def _continues(head: list[Row], at: int, names: WantedColumns, notes: list[str]) -> bool:
    """Say whether the row under a header is a header too."""
    row, body = head[at], head[at + 1 :]
    if _is_survey_header(row, body):
        return True
    if (votes := vote(row, body)).familiar:
        return False
    signs = _signs_of(head, at, names)
    judge = _judge_numbers if votes.numbers else _judge_words
    header, doubtful = judge(head[:at], row, body, signs)
    if doubtful and header:
        text = f"Took {quote_row(row)} for a further header row, not for an answer."
        notes.append(guess(NoteKind.HEADER, text, remedy("It is data", header_rows=at)))
    elif doubtful:
        text = f"{quote_row(row)} was counted as an answer, but may be a further header row."
        notes.append(guess(NoteKind.HEADER, text, remedy("It is a header", header_rows=at + 1)))
    return header


def _signs_of(head: list[Row], at: int, names: WantedColumns) -> _Signs:
    above, row = head[at - 1], head[at]
    lead = next(j for j in range(len(row)) if any(other[j] for other in head))
    labelled = fold(row[lead]) not in {*LABEL_HEADERS, *_DIMENSIONS, *_PERIODS, fold(above[lead])}
    # SPSS puts the question's name in front, and the answer in a further column with no name.
    first_named = next((j for j, name in enumerate(above) if name), 0)
    labelled |= any(cell and not read_number(cell) for cell in row[lead + 1 : first_named])
    over = [name for name, cell in zip(above[lead + 1 :], row[lead + 1 :], strict=True) if cell]
    spanning = len(set(over) - {""}) < len(over) and any(over)
    return _Signs(lead, labelled, spanning, _holds_wanted_name(head, at, names))


def _holds_wanted_name(head: list[Row], at: int, names: WantedColumns) -> bool:
    """Spot a wanted name that no row has given yet, and that is no value of its column."""
    given = {fold(cell) for earlier in head[:at] for cell in earlier}
    return any(
        fold(cell) in names and fold(cell) not in given and cell not in _below(head[at + 1 :], j)
        for j, cell in enumerate(head[at])
    )


def _is_survey_header(row: Row, body: list[Row]) -> bool:
    """Spot the row of fillers, or of questions, that a survey tool writes under its names."""
    fillers = [j for j, cell in enumerate(row) if is_filler(cell)]
    if fillers and not any(row[j] in _below(body, j) for j in fillers):
        return True
    if len(body) > 1 and body[0][0].startswith('{"ImportId"'):
        return True
    questions = sum(cell.endswith("?") and " " in cell for cell in row)
    return 2 * questions > count_filled(row) > 1 and not any(cell.endswith("?") for cell in body[0])


def _judge_numbers(
    headers: list[Row], row: Row, body: list[Row], signs: _Signs
) -> tuple[bool, bool]:
    """Say whether a row of numbers is a further header, and whether that is in doubt."""
    lead = signs.lead
    numbers = _numbers_in(row[lead + 1 :])
    if _numbers_columns(row[lead:], [other[lead:] for other in body]):
        return True, True
    if read_number(row[lead]) or not numbers:
        return False, False
    years = are_years(numbers) and not are_years(_numbers_in(body[0]))
    if _surely_head_columns(numbers, years, signs):
        return True, False
    if _likely_head_columns(numbers, years, signs, headers[-1][lead]):
        return True, True
    years = years and _are_several_close_years(numbers) and _stands_apart(body)
    doubtful = years or fold(row[lead]) in _DIMENSIONS or _leave_columns_alike(headers, row, lead)
    return False, doubtful


def _repeat_under_spans(numbers: list[str], signs: _Signs) -> bool:
    return signs.spanning and len(numbers) > 2 and len(set(numbers)) * 2 <= len(numbers)


def _surely_head_columns(numbers: list[str], years: bool, signs: _Signs) -> bool:
    if years and (signs.asked or not signs.labelled):
        return True
    return _repeat_under_spans(numbers, signs) and (years or not signs.labelled)


def _likely_head_columns(numbers: list[str], years: bool, signs: _Signs, corner: str) -> bool:
    numbered = _repeat_under_spans(numbers, signs) and numbers[:2] in (["0", "1"], ["1", "2"])
    in_a_row = years and not corner and _are_close_years(numbers, len(numbers) - 1)
    return (signs.spanning and (years or not signs.labelled)) or numbered or in_a_row


def _are_several_close_years(numbers: list[str]) -> bool:
    return len(numbers) > 1 and are_years(numbers) and _are_close_years(numbers)


def _judge_words(headers: list[Row], row: Row, body: list[Row], signs: _Signs) -> tuple[bool, bool]:
    """Say whether a row of words is a further header, and whether that is in doubt."""
    lead, labelled, spanning, asked = signs
    votes, corner, cells = vote(row, body), headers[-1][lead], list(filter(None, row[lead + 1 :]))
    if labelled and votes.withheld and not (spanning and len(set(cells)) > 1):
        return False, False
    if asked and not (labelled and not votes.words and len(set(cells)) < 2):
        return True, False
    if not (is_header(row, body) or (not corner and votes.words == len(cells) > 0)):
        return False, False
    # Words that stand only where weights belong may be an answer whose weights are mistyped.
    as_weights = len(row) == 1 or (votes.words == len(cells) and (corner or len(set(cells)) == 1))
    units = all(map(_UNIT.fullmatch, cells or row))
    return True, bool(labelled and as_weights and not spanning and not units)


def spread_right(row: Row) -> Row:
    """Repeat each name over the blank cells on its right, which it spans."""
    spread = row[:1]
    for cell in row[1:]:
        spread.append(cell or spread[-1])
    return spread


def _leave_columns_alike(headers: list[Row], row: Row, lead: int) -> bool:
    """Say whether the headers give two columns one name, and this row would tell them apart."""
    spread = list(map(spread_right, headers))
    places = [j for j in range(lead + 1, len(row)) if row[j]]
    names = [tuple(header[j] for header in spread) for j in places]
    cells = [row[j] for j in places]
    # In “n, %, n, %” names repeat with no lower row, but those are not side by side.
    spanning = sum(a == b for a, b in pairwise(names)) > 1
    in_turns = len(set(names)) < len(names) >= 2 * len(set(cells))
    return (spanning or in_turns) and len(set(zip(names, cells, strict=True))) == len(cells)


def _numbers_columns(row: Row, body: list[Row]) -> bool:
    """Spot “1, 2, 3” or “A, 1, 2, 3”, with which official tables number their columns."""
    counted = [str(number) for number in range(1, len(row) + 1)]
    if row == counted:
        return len(row) > 2 and not any(other[0][:1].isdecimal() for other in body)
    worded = all(len(other[0]) > 2 for other in body)
    return row[0] in ("A", "\u0410") and row[1:] == counted[:-1] and len(row[1:]) > 2 and worded


def _stands_apart(body: list[Row]) -> bool:
    """Say whether no count below is near the size of a year."""
    readings = filter(None, (read_number(cell) for row in body for cell in row[1:]))
    return not any(_YEAR_SIZED[0] <= reading.with_point <= _YEAR_SIZED[1] for reading in readings)


def _are_close_years(cells: list[str], span: int = _MAX_YEARS_APART) -> bool:
    years = sorted(int(cell[:4]) for cell in cells)
    return years[-1] - years[0] <= span and years[0] in _RECENT_YEARS


def most_telling_first(headers: list[Row]) -> list[Row]:
    """Order header rows by how many different names they hold."""
    return sorted(headers, key=lambda row: -len({c for c in row if c and not is_filler(c)}))
