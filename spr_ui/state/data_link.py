"""The hypotheses in a link: an example, a family, or the numbers themselves."""

import csv
import io
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from spr_core.datasets.examples import EXAMPLES
from spr_core.model.axis import Axis, axis_of_labels
from spr_core.model.hypotheses import (
    DEFAULT_NAMES,
    Hypotheses,
    Numbered,
    check_size,
    make_hypotheses,
)
from spr_core.support.arrays import Floats
from spr_core.support.checks import check_weights
from spr_core.support.errors import InputError, listing
from spr_ui.limits import LIMITS
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.family import FamilyChoice
from spr_ui.state.parameters import Parameters, read_decimals, write_decimals
from spr_ui.state.reading_links import read_choice, read_parameter

# Stands in the address for hypotheses that do not fit, and holds their handle.
UNSAVED = "unsaved"


def write_data(data: Data) -> Parameters | None:
    """Return the parameters that give these hypotheses, or None if they are far too many."""
    pair = data.pair
    if data.recipe:
        return dict(data.recipe)
    max_length = LIMITS.link_characters
    if 4 * len(pair.labels) > max_length or sum(map(len, pair.labels)) > max_length:
        return None
    parameters = {
        "p0": write_decimals(pair.weights0.tolist()),
        "p1": write_decimals(pair.weights1.tolist()),
    }
    if tuple(pair.labels) != tuple(Numbered(range(1, len(pair.labels) + 1))):
        line = io.StringIO()
        csv.writer(line).writerow(pair.labels)
        parameters["labels"] = line.getvalue().removesuffix("\r\n")
    if pair.names != DEFAULT_NAMES:
        parameters["name0"], parameters["name1"] = pair.names
    if pair.axis is not None:
        parameters["variable"], implied = pair.axis.name, axis_of_labels(pair.labels)
        if implied is None or implied.edges.tolist() != pair.axis.edges.tolist():
            parameters["edges"] = write_decimals(pair.axis.edges.tolist())
    return parameters


def _weights(name: str, text: str) -> Floats:
    return check_weights(read_decimals(text), name)


def _labels(text: str) -> list[str]:
    try:
        (labels,) = csv.reader(io.StringIO(text, newline=""), strict=True)
    except (csv.Error, ValueError):
        raise InputError("It must be one line of CSV.") from None
    return labels


def _with_edges(pair: Hypotheses, text: str) -> Hypotheses:
    return replace(pair, axis=Axis(np.array(read_decimals(text))))


def _read_numbers(parameters: Mapping[str, str]) -> Data:
    p0, p1 = (read_parameter(parameters, name, partial(_weights, name)) for name in ("p0", "p1"))
    pair = read_parameter(parameters, "p1", lambda _: make_hypotheses(p0, p1))
    read_parameter(parameters, "p0", lambda _: check_size(len(p0), LIMITS.symbols))
    if "labels" in parameters:
        labels = read_parameter(parameters, "labels", _labels)
        pair = read_parameter(parameters, "labels", lambda _: make_hypotheses(p0, p1, labels))
    if "edges" in parameters:
        pair = read_parameter(parameters, "edges", partial(_with_edges, pair))
    if pair.axis is not None and parameters.get("variable"):
        pair = replace(pair, axis=replace(pair.axis, name=parameters["variable"]))
    first, second = (parameters.get(f"name{side}") or DEFAULT_NAMES[side] for side in (0, 1))
    return Data(replace(pair, names=(first, second)), "Numbers from a link")


def _refuse_unsaved(_: Mapping[str, str]) -> Data:
    raise InputError(
        "Your data was too large to be kept in the address, so it did not survive the reload. "
        "Upload the file again, or open its scenario file."
    )


# Each way to give hypotheses: its parameters, and their reader.
_WAYS: dict[tuple[str, ...], Callable[[Mapping[str, str]], Data]] = {
    ("p0", "p1", "labels", "name0", "name1", "variable", "edges"): _read_numbers,
    ("example",): lambda link: Data.of_example(read_choice(link, "example", EXAMPLES)),
    ("family", "k", "theta0", "theta1"): lambda link: FamilyChoice.read(link).data(),
    (UNSAVED,): _refuse_unsaved,
}
DATA_NAMES = frozenset(name for names in _WAYS for name in names)


def read_data(link: Mapping[str, str]) -> Data:
    """Return the hypotheses of a link, which are the paper's if it gives none."""
    given = [names for names in _WAYS if any(name in link for name in names)]
    if len(given) > 1:
        firsts = listing([names[0] for names in given])
        raise InputError(f"The link's parameters {firsts} cannot be used together.")
    return _WAYS[given[0]](link) if given else AppScenario().data
