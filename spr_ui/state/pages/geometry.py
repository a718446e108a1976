"""The parameters of /geometry."""

from contextlib import suppress

from spr_core.support.errors import InputError
from spr_ui.limits import LIMITS
from spr_ui.state.parameters import Parameter, flag, read_decimals, whole

_PAGES = ("geometry",)


def _read_chances(text: str) -> tuple[float, ...]:
    with suppress(InputError):
        if all(0 <= chance <= 1 for chance in read_decimals(text)):
            return read_decimals(text)
    raise InputError("must be probabilities from 0 to 1, with commas between them")


DOT = whole("dot", None, 0, 2 * LIMITS.symbols, _PAGES)
OWN: Parameter[tuple[float, ...]] = Parameter("own", (), _read_chances, _PAGES)
CLOUD = flag("cloud", True, _PAGES)
