"""The one owner of a visit's state: it turns a link into values, and values into the address.

A link that holds any of a page's parameters says everything about that page. An empty one, which
is what the menu gives, carries on with the values in hand.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import cast

from spr_core.support.errors import InputError, quote
from spr_ui.state.data_link import UNSAVED
from spr_ui.state.handles import Handles
from spr_ui.state.link import NAMES, read_link
from spr_ui.state.pages import parameters_of
from spr_ui.state.parameters import Held, Parameters
from spr_ui.state.values import Values

# Stands in the address for a page's texts that are too long for it.
LONG_TEXTS = "held"
_TEXTS_ARE_LOST = (
    "What you entered on this page was too long to be kept in the address, so it did not survive "
    "the reload. Enter it again."
)


def names_of(page: str) -> frozenset[str]:
    """Return every name that means something in a page's link."""
    return NAMES.union([LONG_TEXTS], (each.name for each in parameters_of(page)))


def read_values(
    page: str, link: Mapping[str, str], before: Values | None = None, handles: Handles | None = None
) -> tuple[Values, list[str]]:
    """Return the values of a page's link, with defaults for what is damaged, and each fault.

    Args:
        page: The page that the link opens.
        link: Its query. Unknown names are ignored.
        before: The values in hand, of which only those of other pages stay.
        handles: What the visit holds.
    """
    handles = handles or Handles()
    scenario, damage = read_link(link, handles.data_of(link))
    values = before.with_scenario(scenario) if before else Values(page, scenario)
    values, faults = values.on(page).reset(*parameters_of(page)), list(map(str, damage))
    if LONG_TEXTS in link:
        texts = cast("Parameters | None", handles.get(LONG_TEXTS, link[LONG_TEXTS]))
        link = {**link, **(texts or {})}
        faults += [] if texts else [_TEXTS_ARE_LOST]
    for parameter in parameters_of(page):
        if (text := link.get(parameter.name, parameter.implied(link))) is None:
            continue
        if isinstance(parameter, Held):
            values = values.set(parameter, handles.get(parameter.name, text))
            faults += [parameter.lost] if parameter.lost and values[parameter] is None else []
            continue
        try:
            values = values.set(parameter, parameter.read(text))
        except InputError as error:
            faults.append(parameter.fault(text, error))
    return values, faults


@dataclass
class Address:
    """A visit's values, and what the browser's address bar holds or will soon hold.

    Attributes:
        admit: Raises an `InputError` for values that the visit has no room for.
        values: What the page shows. Only `hear` and `commit` change it.
        faults: What was wrong with the link that was opened, until the next edit.
        handles: What the address has named and could not spell out.
    """

    admit: Callable[[Values], None] = lambda _: None
    values: Values = field(default_factory=Values)
    faults: list[str] = field(default_factory=list)
    handles: Handles = field(default_factory=Handles)
    # The link that the browser last reported, and then each that has been sent to it since.
    _trail: list[Parameters] = field(default_factory=list)
    # The values of the trail's last link, as this class would spell them.
    _spelled: Parameters | None = None
    _must_send: bool = False

    def hear(self, page: str, link: Mapping[str, str], through_history: bool = False) -> bool:
        """Take the address that a message from the browser carries. Say whether it navigated.

        A message can be late, and carry an address that has been replaced since. So one on the
        trail is believed only if the back or the forward button led to it.
        """
        names, trail = names_of(page), self._trail
        link = {name: text for name, text in link.items() if name in names}
        is_in_place = bool(trail) and page == self.values.page
        if is_in_place and link in trail and (not through_history or link == trail[-1]):
            # A step of the history can equal a link that is still on its way.
            self._trail = [link, *trail[1:]] if through_history else trail[trail.index(link) :]
            self._must_send |= link != trail[-1]
            return False
        # What was sent before may still arrive, so the browser is told its own address again.
        self._must_send = len(trail) > 1
        self._trail = [link, *trail[1:], link] if self._must_send else [link]
        self.values, self.faults, self._spelled = self.values.on(page), [], None
        if link:
            self._open(page, link)
        return True

    def _open(self, page: str, link: Parameters) -> None:
        values, faults = read_values(page, link, self.values, self.handles)
        try:
            self.commit(values)
        except InputError as error:
            faults = [f"{error} This page shows {quote(self.values.scenario.data.title)} instead."]
        # The link stays as it came until the next edit, so that a reload tries it again.
        self.faults, self._spelled = faults, self.spell(self.values)

    def commit(self, values: Values) -> None:
        """Keep an edit, if there is room for it."""
        self.admit(values)
        self.values = values if values.page == self.values.page else values.on(self.values.page)

    def due(self) -> Parameters | None:
        """Return the link to put into the address bar now, if there is one."""
        if (link := self.spell(self.values)) != self._spelled:
            self._trail.append(link)
            self._spelled, self.faults = link, []
        elif self._must_send:
            self._trail.append(self._trail[-1])  # this copy too may arrive after a navigation
        else:
            return None
        self._must_send = False
        return self._trail[-1]

    def spell(self, values: Values) -> Parameters:
        """Return the link of any values, with a handle for each that only this visit can open."""
        handles, (link, too_long) = self.handles, values.written()
        handles.recognise(link, values.scenario.data)
        if UNSAVED in link:
            link[UNSAVED] = handles.put(UNSAVED, values.scenario.data)
        if too_long:
            same = (each for _, each in handles if isinstance(each, dict) and each == too_long)
            link[LONG_TEXTS] = handles.put(LONG_TEXTS, next(same, too_long))
        for parameter in parameters_of(values.page):
            if isinstance(parameter, Held) and values[parameter] is not None:
                link[parameter.name] = handles.put(parameter.name, values[parameter])
        return link
