"""Offer pictures for the values near a held control, so that a drag need not run the page.

A control says what scenario each of its values would give. While it is held, the browser asks for
the picture at its value and at those ahead of it, and keeps what it gets. Each picture is computed
like any other, and changes nothing in the visit. Only the release does that.

The requests go to `server/previews.py`, because any run, even of a fragment, costs the browser as
much as a drawing. So what is offered here may not use Streamlit or `current_visit`.
"""

import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakValueDictionary

from spr_core.support.errors import InputError
from spr_ui.pictures.parts import Plot, Slider, apply
from spr_ui.pictures.patches import Picture, patch
from spr_ui.runtime.visit import current_visit
from spr_ui.state.app_scenario import AppScenario
from spr_ui.widgets.live import mount

Edit = Callable[[AppScenario, object], AppScenario | None]

PATH = "preview"


@dataclass(frozen=True)
class Offer:
    """One control's pictures. `basis` changes when they do."""

    basis: str
    scenario: AppScenario
    edit: Edit
    picture: Callable[[AppScenario], Picture | None]

    def pictures(self, values: Iterable[object]) -> Iterator[tuple[object, Any]]:
        """Yield each value with its picture, as a patch of the one before."""
        last = None
        for value in values:
            try:
                changed = self.edit(self.scenario, value)
                drawn = changed and self.picture(changed)
            except InputError:  # the release will show the message
                drawn = None
            yield value, patch(last, drawn)
            last = drawn


@dataclass
class _Offers:
    """The controls of this run that have previews, and the setting that each one replaces.

    Whoever has the key can see the pictures, so only this visitor's page is told it.
    """

    key: str = field(default_factory=secrets.token_urlsafe)
    edits: dict[str, Edit] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    served: dict[str, Offer] = field(default_factory=dict)


_visits: WeakValueDictionary[str, _Offers] = WeakValueDictionary()


def offers_of(key: str) -> Mapping[str, Offer] | None:
    """Return what a visit offers, by control, or None if no visit has this key."""
    offers = _visits.get(key)
    return offers.served if offers else None


def forget_previews() -> None:
    """Start a run with no offers."""
    offers = current_visit().part(_Offers)
    offers.edits, offers.settings, offers.served = {}, {}, {}


def offer_preview(control: Slider | Plot) -> None:
    """Offer the scenario that each value of a control would give."""
    values, offers = current_visit().values, current_visit().part(_Offers)

    def edit(scenario: AppScenario, sent: object) -> AppScenario | None:
        if isinstance(control, Slider) and (control.accept(sent) or 0) > control.preview_up_to:
            return None
        return apply(control, replace(values, scenario=scenario), sent).scenario

    offers.edits[control.name] = edit
    if isinstance(control, Slider) and control.setting:
        offers.settings[control.name] = control.setting


def _with_setting(setting: str, scenario: AppScenario, value: Any) -> AppScenario:
    return replace(scenario, **{setting: value})


def _basis(scenario: AppScenario, setting: str | None) -> str:
    """Name all that a control's pictures depend on, so that the browser knows when they expire."""
    rest = _with_setting(setting, scenario, None) if setting else scenario
    pair, pin = rest.pair, rest.pin and _basis(rest.pin, None)
    settings = rest.epsilon, rest.budget, rest.objective, rest.tolerance
    return f"{hash((pair.digest, tuple(pair.labels), pair.names, pin, settings)):x}"


def serve_previews(
    scenario: AppScenario, picture: Callable[[AppScenario], Picture | None], stage: str = ""
) -> None:
    """Let the browser ask for the pictures of what has been offered, until the next run.

    A page whose slow parts arrive later changes `stage` then, so that earlier pictures expire.
    """
    offers = current_visit().part(_Offers)
    edits, settings = offers.edits, offers.settings
    named = {setting: _basis(scenario, setting) + stage for setting in {None, *settings.values()}}
    bases = {name: f"{settings.get(name, name)}-{named[settings.get(name)]}" for name in edits}
    offers.served = {name: Offer(bases[name], scenario, edits[name], picture) for name in edits}
    _visits[offers.key] = offers
    mount("preview", "preview", {"bases": bases, "key": offers.key, "path": PATH})
