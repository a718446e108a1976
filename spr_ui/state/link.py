"""A scenario written out as link parameters, and read back. docs/formats.md lists them."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, TypeVar
from urllib.parse import parse_qsl, urlencode
from urllib.parse import quote as percent_encode

import numpy as np

from spr_core.model.axis import Axis, axis_of_labels
from spr_core.model.hypotheses import (
    DEFAULT_NAMES,
    Hypotheses,
    Numbered,
    check_size,
    make_hypotheses,
)
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.support.arrays import Floats
from spr_core.support.checks import check_epsilon, check_max_outputs, check_tolerance, check_weights
from spr_core.support.errors import InputError, TooManyAnswersError, listing, quote
from spr_core.support.limits import LIMITS
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.text import exact

Parameters = dict[str, str]
_Value = TypeVar("_Value")

# Stands in the address for hypotheses that do not fit, so that a reload can say they are gone.
UNSAVED = "unsaved"
# Holds the query of the pinned scenario, without its hypotheses if they are the link's own.
PIN = "pin"
_SETTINGS = ("eps", "ell", "f", "tol")
_OWN_NUMBERS = ("p0", "p1", "labels", "name0", "name1", "variable", "edges")
COMMON_NAMES = frozenset((*_SETTINGS, PIN, UNSAVED, *_OWN_NUMBERS))
_NUMBER = re.compile(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+ ]?[0-9]+)?")


@dataclass(frozen=True)
class Recipe:
    """A group of link parameters that gives hypotheses, and the function that reads them."""

    names: tuple[str, ...]
    read: Callable[[Mapping[str, str]], Data]


def query(parameters: Mapping[str, str]) -> str:
    """Return the part of a link after the question mark."""
    return urlencode(parameters, safe=",:", quote_via=percent_encode)


def write_link(scenario: AppScenario) -> Parameters:
    """Spell out every value. Hypotheses that do not fit become `UNSAVED`, and a pin is left out."""
    settings = {"eps": exact(scenario.epsilon), "f": str(scenario.objective)}
    if scenario.budget is not None:
        settings["ell"] = str(scenario.budget)
    if scenario.tolerance:
        settings["tol"] = exact(scenario.tolerance)
    data = _write_data(scenario.data)
    if data is None or len(query(data | settings)) > LIMITS.link_characters:
        return {UNSAVED: ""} | settings
    link = data | settings
    if scenario.pin is None or UNSAVED in (pin := write_link(scenario.pin)):
        return link
    if (own := {name: pin[name] for name in _SETTINGS if name in pin}) | data == pin:
        pin = own
    pinned = link | {PIN: query(pin)}
    return pinned if len(query(pinned)) <= LIMITS.link_characters else link


def write_decimals(values: Iterable[float]) -> str:
    """Write numbers with commas between them."""
    return ",".join(map(exact, values))


def _write_data(data: Data) -> Parameters | None:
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


class LinkFault(NamedTuple):
    """What is wrong with a link, and what is used in place of the damaged part."""

    cause: str
    fallback: str

    def __str__(self) -> str:
        return f"{self.cause} This page uses {self.fallback} instead."


def read_link(
    parameters: Mapping[str, str], recipes: Sequence[Recipe]
) -> tuple[AppScenario, list[LinkFault]]:
    """Return the scenario, with defaults for what is damaged, and each fault."""
    scenario = AppScenario()
    length = len(query({k: v.encode(errors="replace").decode() for k, v in parameters.items()}))
    if length > LIMITS.link_characters:
        cause = (
            f"The link has {length:,} characters, past the limit of {LIMITS.link_characters:,}. "
            "Share a scenario file for data of this size."
        )
        return scenario, [LinkFault(cause, "the default scenario")]
    faults = []
    try:
        scenario = replace(scenario, data=_read_data(parameters, recipes))
    except InputError as error:
        faults.append(LinkFault(str(error), "the paper's example"))
    settings: dict[str, tuple[str, str, Callable[[str], Any]]] = {
        "eps": ("epsilon", f"ε = {scenario.epsilon:g}", lambda x: check_epsilon(read_decimal(x))),
        "ell": ("budget", "no limit on the outputs", _read_budget),
        "f": ("objective", "KL", _read_objective),
        "tol": ("tolerance", "no uncertainty", lambda x: check_tolerance(read_decimal(x))),
        PIN: ("pin", "no pin", partial(_read_pin, data=scenario.data, recipes=recipes)),
    }
    for name, (field, default, read) in settings.items():
        try:
            if name in parameters:
                scenario = replace(scenario, **{field: read_parameter(parameters, name, read)})
        except InputError as error:
            faults.append(LinkFault(str(error), default))
    return scenario, faults


def _read_pin(text: str, data: Data, recipes: Sequence[Recipe]) -> AppScenario:
    parameters = dict(parse_qsl(text, keep_blank_values=True))
    if "eps" not in parameters or PIN in parameters:
        raise InputError("It must be the query of another link, with its ε and with no pin.")
    pin, faults = read_link(parameters, recipes)
    if faults:
        raise InputError(faults[0].cause)
    return replace(pin, data=data) if parameters.keys() <= set(_SETTINGS) else pin


def parameter_error(name: str, error: object) -> InputError:
    """Put a parameter's name before the error that it caused."""
    fault = (
        "is too large for this server" if isinstance(error, TooManyAnswersError) else "is damaged"
    )
    return InputError(f"The link's parameter “{name}” {fault}. {error}")


def read_decimal(text: str) -> float:
    """Read a number in a link."""
    if not _NUMBER.fullmatch(text.strip()):
        raise InputError(f"{quote(text)} is not a number.")
    return float(text.strip().replace(" ", "+"))  # in an address, a plus sign reads as a space


def read_decimals(text: str) -> tuple[float, ...]:
    """Read numbers with commas between them."""
    return tuple(map(read_decimal, text.split(",")))


def _weights(name: str, text: str) -> Floats:
    return check_weights(read_decimals(text), name)


def _read_budget(text: str) -> int | None:
    budget = check_max_outputs(read_decimal(text)) if text.strip() else None
    return budget and min(budget, 1_000_000)


def _read_objective(text: str) -> Objective:
    try:
        return parse_objective(text)
    except InputError as error:
        advice = " In a link, write + as %2B." if " " in text else ""
        raise InputError(f"{error}{advice}") from None


def read_choice(link: Mapping[str, str], name: str, choices: Iterable[str]) -> str:
    """Read a parameter that must be one of some names."""
    if (text := read_parameter(link, name, str)) not in choices:
        raise parameter_error(name, f"{quote(text)} is not one of {listing(list(choices))}.")
    return text


def _labels(text: str) -> list[str]:
    try:
        (labels,) = csv.reader(io.StringIO(text, newline=""), strict=True)
    except (csv.Error, ValueError):
        raise InputError("It must be one line of CSV.") from None
    return labels


def read_parameter(link: Mapping[str, str], name: str, read: Callable[[str], _Value]) -> _Value:
    """Read a parameter that must be there, and name it in any error."""
    if name not in link:
        raise InputError(f"The link's parameter “{name}” is missing.")
    try:
        return read(link[name])
    except InputError as error:
        raise parameter_error(name, error) from None


def _read_data(parameters: Mapping[str, str], recipes: Sequence[Recipe]) -> Data:
    every = (Recipe(_OWN_NUMBERS, _read_numbers), *recipes, Recipe((UNSAVED,), _refuse_unsaved))
    given = [recipe for recipe in every if any(name in parameters for name in recipe.names)]
    if len(given) > 1:
        names = listing([recipe.names[0] for recipe in given])
        raise InputError(f"The link's parameters {names} cannot be used together.")
    return given[0].read(parameters) if given else AppScenario().data


def _refuse_unsaved(_: Mapping[str, str]) -> Data:
    raise InputError(
        "Your data was too large to be kept in the address, so it did not survive the reload. "
        "Upload the file again, or open its scenario file."
    )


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


def _with_edges(pair: Hypotheses, text: str) -> Hypotheses:
    return replace(pair, axis=Axis(np.array(read_decimals(text))))
