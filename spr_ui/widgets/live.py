"""The bridge to the browser modules in `assets/`, which draw in place and report gestures.

Streamlit's own slider reports only on release, and its own chart is rebuilt at each change.
"""

import hashlib
import secrets
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import plotly
import streamlit as st
from plotly.offline import get_plotlyjs

from spr_ui.pictures.patches import to_json
from spr_ui.runtime.visit import current_visit

ASSETS = Path(__file__).parent / "assets"
_VERSION = hashlib.sha256(b"".join(map(Path.read_bytes, sorted(ASSETS.glob("*.js"))))).hexdigest()
# Where the server offers our scripts and Plotly's. A path changes with its contents, for caches.
ASSETS_PATH = f"component/spr-{_VERSION[:10]}"
PLOTLY_PATH = f"component/plotly-{plotly.__version__}/plotly.min.js"

_component = st.components.v2.component(
    "spr_live", js=(ASSETS / "mount.js").read_text("utf-8"), isolate_styles=False
)


def plotly_script() -> str:
    """Return Plotly's script, with a hint to Chromium to compile it in one pass as it arrives.

    Without the hint, its nested functions are parsed several times while the page stands still.
    """
    return f"//# allFunctionsCalledOnLoad\n{get_plotlyjs()}"


@dataclass(frozen=True)
class Gesture:
    """What the browser reported from a control. Serials rise, and `moving` means still held."""

    serial: int
    value: Any
    moving: bool


def _new_token() -> str:
    return secrets.token_hex(4)


@dataclass
class _Heard:
    """The last gesture taken from each control.

    Only a gesture with the token counts, so none from before a navigation or an earlier session.
    """

    token: str = field(default_factory=_new_token)
    gestures: dict[str, Gesture | None] = field(default_factory=dict)


def _sent(name: str) -> Gesture | None:
    sent = (st.session_state.get(f"live-{name}") or {}).get("gesture")
    if not isinstance(sent, dict) or sent.get("token") != current_visit().part(_Heard).token:
        return None
    if not isinstance(serial := sent.get("serial"), int):
        return None
    return Gesture(serial, sent.get("value"), bool(sent.get("moving")))


def new_gesture(name: str) -> Gesture | None:
    """Return a control's gesture, until it is taken or the control is next drawn.

    A browser sends a control's last gesture with every later message, but for a navigation's.
    """
    gesture, last = _sent(name), current_visit().part(_Heard).gestures.get(name)
    return gesture if gesture and gesture.serial > (last.serial if last else 0) else None


def take_gesture(name: str) -> Gesture | None:
    """Return a control's gesture, only once."""
    if gesture := new_gesture(name):
        current_visit().part(_Heard).gestures[name] = gesture
    return gesture


def drop_gestures() -> None:
    """Pass over every gesture that has been made so far, even one that is still on its way."""
    current_visit().part(_Heard).token = _new_token()


def in_motion() -> bool:
    """Say whether the visitor is still holding a control, so that slow work can wait."""
    heard = current_visit().part(_Heard).gestures.copy()
    latest = (new_gesture(name) or last for name, last in heard.items() if _sent(name))
    return any(gesture and gesture.moving for gesture in latest)


def mount(
    module: str, name: str, data: dict[str, Any], width: int | Literal["stretch"] = "stretch"
) -> None:
    """Hand data to a module of `assets/`, and tell it that its last gesture has been taken."""
    heard = current_visit().part(_Heard)
    gesture = new_gesture(name) or heard.gestures.get(name)
    serial = gesture and gesture.serial
    envelope = {"module": f"{ASSETS_PATH}/{module}.js", "plotly": PLOTLY_PATH}
    text = to_json(data | envelope | {"name": name, "token": heard.token, "heard": serial})
    # As bytes, because Streamlit would write a dictionary out twice more.
    _component(key=f"live-{name}", data=text.encode(errors="replace"), width=width)
    heard.gestures[name] = gesture
