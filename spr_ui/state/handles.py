"""What cannot go in a link, kept for one visit under short names."""

import secrets
from collections.abc import Iterator, Mapping
from typing import cast

from spr_ui.state.app_scenario import Data
from spr_ui.state.data_link import DATA_NAMES, UNSAVED

# Each is a step that the back button can return to. Browsers keep about fifty.
_MAX_HANDLES = 100


def _numbers(link: Mapping[str, str]) -> frozenset[tuple[str, str]]:
    return frozenset(item for item in link.items() if item[0] in DATA_NAMES)


class Handles:
    """Values by their handles. A handle means nothing outside the visit that made it."""

    def __init__(self) -> None:
        self._held: dict[str, tuple[str, object]] = {}
        self._spelled: dict[frozenset[tuple[str, str]], Data] = {}

    def put(self, name: str, value: object) -> str:
        """Return the handle of a parameter's value, which is a new one unless it is held."""
        held = self._held
        same = (key for key, (of, each) in held.copy().items() if of == name and each is value)
        handle = next(same, None) or secrets.token_hex(4)
        held.pop(handle, None)
        held[handle] = name, value
        if len(held) > _MAX_HANDLES:
            self.drop(next(iter(held)))
        return handle

    def get(self, name: str, handle: str) -> object | None:
        """Return the value that a parameter had under a handle, or None if there is none."""
        of, value = self._held.get(handle, ("", None))
        return value if of == name else None

    def recognise(self, link: Mapping[str, str], data: Data) -> None:
        """Keep the title and the warnings of a visitor's own numbers, which a link leaves out."""
        if not data.recipe and UNSAVED not in link:
            self._spelled.pop(_numbers(link), None)
            self._spelled[_numbers(link)] = data
            if len(self._spelled) > _MAX_HANDLES:
                del self._spelled[next(iter(self._spelled))]

    def data_of(self, link: Mapping[str, str]) -> Data | None:
        """Return the hypotheses that a link names or spells out, if this visit has had them."""
        held = cast("Data | None", self.get(UNSAVED, link.get(UNSAVED, "")))
        return held or self._spelled.get(_numbers(link))

    @property
    def recognised(self) -> list[Data]:
        """The hypotheses that are kept for the links that spell them out."""
        return list(self._spelled.values())

    def drop(self, handle: str) -> None:
        """Let a value go."""
        self._held.pop(handle, None)

    def __iter__(self) -> Iterator[tuple[str, object]]:
        """Yield each handle with its value, the one that was named longest ago first."""
        return ((handle, value) for handle, (_, value) in self._held.copy().items())
