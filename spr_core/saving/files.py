"""Save and load the files that the dashboard downloads and opens."""

from __future__ import annotations

import io
import os

from spr_core.design.mechanism import Mechanism
from spr_core.saving.fields import read_mechanism, read_scenario, write_mechanism, write_scenario
from spr_core.saving.scenario import Scenario
from spr_core.support.errors import InputError, quote
from spr_core.support.files import Source, read_bytes, write_whole
from spr_core.support.limits import files_up_to


def _write(data: bytes, file: Source) -> None:
    if isinstance(file, str | os.PathLike):
        write_whole(file, data)
    elif isinstance(file, io.TextIOBase) or not hasattr(file, "write"):
        raise InputError(f"Cannot write to {quote(file)}: give a path or an open binary file.")
    else:
        file.write(data)


def save_scenario(scenario: Scenario, file: Source) -> None:
    """Write a scenario file, which the dashboard opens. A very large one is compressed.

    Args:
        scenario: What to save.
        file: A path, or a binary file that is open for writing.

    Raises:
        InputError: An argument is of the wrong kind.
        OSError: The file cannot be written.

    >>> from spr_core import example
    >>> file = io.BytesIO()
    >>> save_scenario(Scenario(example("party"), epsilon=1, tolerance=0.02), file)
    >>> load_scenario(file).tolerance
    0.02
    """
    if not isinstance(scenario, Scenario):
        raise InputError(f"scenario must be a Scenario, not {quote(scenario)}.")
    _write(write_scenario(scenario), file)


def load_scenario(file: Source, *, max_mb: int | None = None) -> Scenario:
    """Read a scenario file of any version, or the scenario inside a mechanism file.

    Args:
        file: A path, or a binary file that is open for reading.
        max_mb: The largest file to read, in megabytes, in place of the usual 50.

    Returns:
        The scenario, with every number as it was saved.

    Raises:
        InputError: The file cannot be read, is damaged, or comes from a later release.

    >>> from spr_core import example
    >>> file = io.BytesIO()
    >>> save_scenario(Scenario(example("drinking"), epsilon=2), file)
    >>> load_scenario(file).hypotheses.names
    ('girls', 'boys')
    """
    with files_up_to(max_mb):
        return read_scenario(read_bytes(file))


def save_mechanism(mechanism: Mechanism, file: Source, title: str = "Saved mechanism") -> None:
    """Write a mechanism file, with the hypotheses that the mechanism was designed for.

    Args:
        mechanism: What to save. Its labels are saved as text.
        file: A path, or a binary file that is open for writing.
        title: What the dashboard will call the data.

    Raises:
        InputError: An argument is of the wrong kind.
        OSError: The file cannot be written.

    >>> from spr_core import solve
    >>> file = io.BytesIO()
    >>> save_mechanism(solve({"no": 9, "yes": 1}, {"no": 5, "yes": 5}, 1), file)
    >>> file.getvalue().splitlines()[1]
    b'"format": "spr-mechanism",'
    """
    if not isinstance(mechanism, Mechanism):
        raise InputError(f"mechanism must be a Mechanism, not {quote(mechanism)}.")
    scenario = Scenario(
        mechanism.hypotheses, mechanism.epsilon, max_outputs=mechanism.max_outputs, title=title
    )
    _write(write_mechanism(scenario, mechanism), file)


def load_mechanism(file: Source, *, max_mb: int | None = None) -> Mechanism:
    """Read a mechanism file of any version.

    Args:
        file: A path, or a binary file that is open for reading.
        max_mb: The largest file to read, in megabytes, in place of the usual 50.

    Returns:
        The mechanism with the blocks that were saved, and with its labels as text.

    Raises:
        InputError: The file cannot be read, holds only a scenario, comes from a later release, or
            has blocks or probabilities that do not fit its hypotheses and ε.

    >>> from spr_core import solve
    >>> file = io.BytesIO()
    >>> save_mechanism(solve({"no": 9, "yes": 1}, {"no": 5, "yes": 5}, 1), file)
    >>> load_mechanism(file).labelled_blocks
    [['yes'], ['no']]
    """
    with files_up_to(max_mb):
        return read_mechanism(read_bytes(file))
