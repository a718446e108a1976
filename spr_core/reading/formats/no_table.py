"""Tell a letter, a program or a file of settings from a table, so that it is not read as one.

Each rule needs a sign of that other thing, and none of a table. An odd table is still a table.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Any

from spr_core.reading.cells.numbers import read_number
from spr_core.reading.cells.thresholds import CLEAR_MAJORITY, MAX_NAME_LENGTH, SAMPLE_CELLS
from spr_core.reading.formats.detection import NoTableError

_CODE = re.compile(
    r"(?:#[! ]|#include|\"{3}|//|/\*|<\?|\\(?:documentclass|usepackage|section)\b).*"
    r"|[)\]}]+[;,)]*|.* ?[{(]"
    r"|(?:import|from|def|class|return|if|elif|else|for|while|try|function|const|let|var|export|use"
    r"|package|echo|fi|done|print|library)\b.*[;:)\"']|(?:from [\w.]+ )?import [\w., ]+"
    r"|[\w.$\[\]\"'-]+ ?(?:[-+*:]?=|<-) ?\S.*|[\w.$]+\(.*\);?|\[[\w.-]+\]"
    r"|[a-z_-]+:(?: \S.*)?|(?:SELECT|FROM|WHERE|GROUP BY|ORDER BY|CREATE|INSERT|RUN|COPY) .*"
)
_SENTENCE_END = re.compile(r"[.?!。？！][\"”’)]?(?:\s|$)|[。？！]")
_SENTENCE_WORDS, _WRAPPED_WORDS = 4, 8  # fewer words are a label; more need no full stop
_SENTENCE_SIGNS = 8  # in a script with no spaces
_MIN_SHARE = 1 / 3  # of the lines, since a letter has greetings, and a program has comments
_NEARLY_ALL = 0.8  # which is needed if the lines agree in their number of cells
_NUMERIC_ROWS = 1 / 4  # a table has more rows with a number, even among its titles and notes
_MIN_ROWS = 3  # fewer agree in width by chance
_MAX_LEAVES = 1_000


def refuse_other_text(sample: str, rows: list[list[str]]) -> None:
    """Refuse prose or a program. `rows` are the first lines of `sample`, split into cells."""
    cells = [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]
    if not cells or _has_numbers(cells) or _has_repeats(cells):
        return
    lines = [line.strip() for line in sample.strip().splitlines()[:SAMPLE_CELLS]]
    filled = list(filter(None, lines))
    code = sum(bool(_CODE.fullmatch(line[:MAX_NAME_LENGTH])) for line in filled)
    needed = (_NEARLY_ALL if _is_regular(cells) else _MIN_SHARE) * len(filled)
    if filled[0].startswith("#!") or code >= max(needed, min(len(filled), 2)):
        raise NoTableError("a program or its settings")
    # One free answer on each line is a column. A letter has paragraphs, or commas here and there.
    is_flowing = len(lines) == 1 or "" in lines or len(set(map(len, cells))) > 1
    sentences = sum(map(_is_sentence, filled))
    if is_flowing and not _is_regular(cells) and sentences >= _MIN_SHARE * len(filled):
        raise NoTableError("running text")


def _has_numbers(rows: list[list[str]]) -> bool:
    numeric = sum(any(map(read_number, row[:SAMPLE_CELLS] + row[-1:])) for row in rows)
    return numeric >= _NUMERIC_ROWS * len(rows)


def _has_repeats(rows: list[list[str]]) -> bool:
    """Say whether a column holds what many people gave: a few answers, each several times."""
    for column in islice(zip_longest(*rows, fillvalue=""), SAMPLE_CELLS):
        uses = Counter(cell for cell in column if any(map(str.isalnum, cell)))
        if sum(count for count in uses.values() if count > 1) >= len(rows) / 2:
            return True
    return False


def _is_regular(rows: list[list[str]]) -> bool:
    """Say whether most rows fill the same number of cells, and more than one."""
    ((width, count),) = Counter(sum(map(bool, row)) for row in rows).most_common(1)
    return width > 1 and count >= max(_MIN_ROWS, CLEAR_MAJORITY * len(rows))


def _is_sentence(line: str) -> bool:
    words = len(line.split())
    is_long = words >= _SENTENCE_WORDS or (words == 1 and len(line) >= _SENTENCE_SIGNS)
    return words >= _WRAPPED_WORDS or (is_long and bool(_SENTENCE_END.search(line)))


def refuse_settings(value: Any) -> None:
    """Refuse a JSON object that holds neither weights, nor rows, nor columns of answers."""
    if not isinstance(value, dict):
        return
    if "nbformat" in value:
        raise NoTableError("a Jupyter notebook")
    leaves = list(islice(_leaves(value), _MAX_LEAVES))
    numbers = sum(isinstance(leaf, str) and bool(read_number(leaf)) for leaf in leaves)
    if leaves and numbers < _NUMERIC_ROWS * len(leaves) + 1 / 2 and not _holds_rows(value):
        raise NoTableError("JSON that holds settings or a single record")


def _parts(value: Any) -> list[Any]:
    return list(islice(value.values() if isinstance(value, dict) else value, SAMPLE_CELLS))


def _leaves(value: Any) -> Iterator[Any]:
    waiting = [value]
    while waiting:
        part = waiting.pop()
        if isinstance(part, dict | list):
            waiting += _parts(part)
        else:
            yield part


def _holds_rows(value: Any) -> bool:
    """Say whether any parts are alike, as rows and columns are, or a list repeats an answer."""
    waiting = [value]
    for whole in islice(waiting, _MAX_LEAVES):
        parts = _parts(whole)
        inner = [part for part in parts if isinstance(part, dict | list) and len(part) > 1]
        shapes = [tuple(part) if isinstance(part, dict) else len(part) for part in inner]
        if len(set(shapes)) < len(shapes) or _lists_answers(whole, parts):
            return True
        waiting += [part for part in parts if isinstance(part, dict | list)]
    return False


def _lists_answers(whole: Any, parts: list[Any]) -> bool:
    """pandas writes a column as an object whose keys are the numbers of the rows."""
    if isinstance(whole, dict):
        return bool(whole) and all(key.isdecimal() for key in islice(whole, SAMPLE_CELLS))
    return len(set(map(repr, parts))) < len(parts) or any(isinstance(p, dict | list) for p in parts)
