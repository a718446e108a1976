"""A scenario written out as link parameters, and read back. docs/formats.md lists them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar
from urllib.parse import parse_qsl, urlencode
from urllib.parse import quote as percent_encode

from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.support.checks import check_epsilon, check_max_outputs, check_tolerance
from spr_core.support.errors import InputError
from spr_ui.limits import LIMITS
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.data_link import DATA_NAMES, UNSAVED, read_data, write_data
from spr_ui.state.parameters import EVERY_PAGE, Parameter, Parameters, read_decimal
from spr_ui.state.reading_links import read_parameter

_Value = TypeVar("_Value")

# Holds the query of the pinned scenario, without its hypotheses if they are the link's own.
PIN = "pin"
_MAX_OUTPUTS = 1_000_000
_DEFAULT = AppScenario()


@dataclass(frozen=True, eq=False)
class Setting(Parameter[_Value]):
    """A parameter that is a field of the scenario. Its reader's errors are whole sentences.

    Attributes:
        field: That field's name.
        fallback: Its default in words.
        is_always_written: Whether a link spells it out even at its default.
    """

    field: str = ""
    fallback: str = ""
    is_always_written: bool = False


def _read_budget(text: str) -> int | None:
    budget = check_max_outputs(read_decimal(text)) if text.strip() else None
    return budget and min(budget, _MAX_OUTPUTS)


def _read_objective(text: str) -> Objective:
    try:
        return parse_objective(text)
    except InputError as error:
        advice = " In a link, write + as %2B." if " " in text else ""
        raise InputError(f"{error}{advice}") from None


EPSILON = Setting(
    "eps",
    _DEFAULT.epsilon,
    lambda text: check_epsilon(read_decimal(text)),
    EVERY_PAGE,
    ends=(0, LIMITS.epsilon),
    field="epsilon",
    fallback=f"ε = {_DEFAULT.epsilon:g}",
    is_always_written=True,
)
OBJECTIVE = Setting(
    "f",
    _DEFAULT.objective,
    _read_objective,
    EVERY_PAGE,
    field="objective",
    fallback="KL",
    is_always_written=True,
)
BUDGET = Setting(
    "ell",
    _DEFAULT.budget,
    _read_budget,
    EVERY_PAGE,
    ends=(1, _MAX_OUTPUTS),
    is_whole=True,
    field="budget",
    fallback="no limit on the outputs",
)
TOLERANCE = Setting(
    "tol",
    _DEFAULT.tolerance,
    lambda text: check_tolerance(read_decimal(text)),
    EVERY_PAGE,
    ends=(0, 1),
    field="tolerance",
    fallback="no uncertainty",
)
_SETTINGS: tuple[Setting[Any], ...] = (EPSILON, OBJECTIVE, BUDGET, TOLERANCE)
NAMES = DATA_NAMES.union([PIN], (setting.name for setting in _SETTINGS))


def query(parameters: Mapping[str, str]) -> str:
    """Return the part of a link after the question mark."""
    return urlencode(parameters, safe=",:", quote_via=percent_encode)


def _write_settings(scenario: AppScenario) -> Parameters:
    values = ((setting, getattr(scenario, setting.field)) for setting in _SETTINGS)
    return {s.name: s.write(v) for s, v in values if s.is_always_written or v != s.default}


def write_link(scenario: AppScenario) -> Parameters:
    """Spell out every value. Hypotheses that do not fit become `UNSAVED`, and a pin is left out."""
    settings, data = _write_settings(scenario), write_data(scenario.data)
    if data is None or len(query(data | settings)) > LIMITS.link_characters:
        return {UNSAVED: ""} | settings
    link = data | settings
    if scenario.pin is None or UNSAVED in (pin := write_link(scenario.pin)):
        return link
    if (own := _write_settings(scenario.pin)) | data == pin:
        pin = own
    pinned = link | {PIN: query(pin)}
    return pinned if len(query(pinned)) <= LIMITS.link_characters else link


class LinkFault(NamedTuple):
    """What is wrong with a link, and what is used in place of the damaged part."""

    cause: str
    fallback: str

    def __str__(self) -> str:
        return f"{self.cause} This page uses {self.fallback} instead."


def read_link(
    link: Mapping[str, str], data: Data | None = None
) -> tuple[AppScenario, list[LinkFault]]:
    """Return the scenario, with defaults for what is damaged, and each fault.

    `data` is the link's hypotheses, if they are at hand already.
    """
    link = {name: text for name, text in link.items() if name in NAMES}
    length = len(query({k: v.encode(errors="replace").decode() for k, v in link.items()}))
    if length > LIMITS.link_characters:
        cause = (
            f"The link has {length:,} characters, past the limit of {LIMITS.link_characters:,}. "
            "Share a scenario file for data of this size."
        )
        return _DEFAULT, [LinkFault(cause, "the default scenario")]
    scenario, faults = _DEFAULT, []
    try:
        scenario = replace(scenario, data=data or read_data(link))
    except InputError as error:
        faults.append(LinkFault(str(error), "the paper's example"))
    own = scenario.data
    pin = Setting(PIN, None, lambda x: _read_pin(x, own), EVERY_PAGE, field=PIN, fallback="no pin")
    for setting in (*_SETTINGS, pin):
        try:
            if setting.name in link:
                value: Any = read_parameter(link, setting.name, setting.read)
                scenario = replace(scenario, **{setting.field: value})
        except InputError as error:
            faults.append(LinkFault(str(error), setting.fallback))
    return scenario, faults


def open_link(link: Mapping[str, str]) -> tuple[AppScenario, list[str]]:
    """Return a link's scenario, and a sentence on each fault."""
    scenario, faults = read_link(link)
    return scenario, list(map(str, faults))


def _read_pin(text: str, data: Data) -> AppScenario:
    link = dict(parse_qsl(text, keep_blank_values=True))
    if EPSILON.name not in link or PIN in link:
        raise InputError("It must be the query of another link, with its ε and with no pin.")
    pin, faults = read_link(link, data if DATA_NAMES.isdisjoint(link) else None)
    if faults:
        raise InputError(faults[0].cause)
    return pin
