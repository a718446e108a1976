"""The plain values that a page is made of. Streamlit draws them, and so does the site.

A control carries its `edit`, which turns the values and what the visitor sent into new values. It
may raise an `InputError`, which is then shown under the control while the values stay. What was
sent has passed through the control's `accept`, so an edit never sees junk from a browser.

A `label`, a `help` or a `text` is plain text, unless its field says Markdown. Users' text enters
Markdown only through `spr_ui.text.markdown`.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, TypeAlias

from spr_ui.charts.base import Chart
from spr_ui.state.values import Values

Edit = Callable[[Values, Any], Values]


@dataclass(frozen=True)
class Heading:
    """The page's one heading."""

    text: str


@dataclass(frozen=True)
class Text:
    """Paragraphs of Markdown, or a quiet caption."""

    markdown: str
    caption: bool = False


@dataclass(frozen=True)
class Alert:
    """A message in a coloured box."""

    kind: Literal["info", "success", "warning", "error"]
    markdown: str


@dataclass(frozen=True)
class Meter:
    """A bar that is filled to a share from 0 to 1, under a line of Markdown."""

    share: float
    markdown: str


@dataclass(frozen=True)
class Table:
    """Columns of text by their headings. The first column names the rows."""

    columns: Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Link:
    """A way to the page of these values."""

    label: str
    to: Values


@dataclass(frozen=True)
class CopyLink:
    """The button that copies this page's address with this query."""

    link: Mapping[str, str]


@dataclass(frozen=True)
class Download:
    """A file that is made only when it is asked for."""

    label: str
    file_name: str
    make: Callable[[], bytes | str]
    name: str = ""


@dataclass(frozen=True)
class Slot:
    """A place for what only the app or only the site can offer, such as the drop zones."""

    name: str


@dataclass(frozen=True)
class Control:
    """What every control has. Its `name` is the only one of its kind on the page."""

    name: str
    label: str
    _: KW_ONLY
    edit: Edit
    help: str = ""
    width: int | None = None  # in pixels
    hide_label: bool = False

    def accept(self, sent: Any) -> Any:
        """Return what a browser sent as `edit` takes it, or None if it is junk."""
        return sent


@dataclass(frozen=True)
class Slider(Control):
    """A slider. Its edit gets a number of the same type as `value`.

    Attributes:
        stops: The positions in rising order, if they are uneven. They replace the ends and step.
        marks: Values to mark with a tick under an even scale.
        unit: Text to follow the value, such as " %".
        note: A line under the slider.
        live: Whether the page follows it while it moves. If not, it follows on release.
        play: Whether it has a button that sweeps the value.
        setting: The field of the scenario that it sets, if that is all it does.
        preview_up_to: The greatest value whose picture may be made ahead of the hand.
    """

    value: float
    low: float = 0
    high: float = 1
    step: float = 1
    stops: Sequence[float] = ()
    marks: Sequence[float] = ()
    unit: str = ""
    note: str = ""
    live: bool = True
    play: bool = False
    setting: str = ""
    preview_up_to: float = math.inf

    @property
    def ends(self) -> tuple[float, float]:
        """The least and the greatest position."""
        return (self.stops[0], self.stops[-1]) if self.stops else (self.low, self.high)

    def accept(self, sent: Any) -> float | None:
        if not isinstance(sent, int | float):
            return None
        if math.isnan(kept := min(max(sent, self.ends[0]), self.ends[1])):
            return None
        return round(kept) if isinstance(self.value, int) else float(kept)

    @property
    def data(self) -> dict[str, Any]:
        """What slider.js draws."""
        words = {"label": self.label, "unit": self.unit, "help": self.help, "note": self.note}
        scale = {"value": self.value, "min": self.ends[0], "max": self.ends[1], "step": self.step}
        places = {"stops": list(self.stops), "marks": list(self.marks)}
        return words | scale | places | {"live": self.live, "play": self.play}


@dataclass(frozen=True)
class Choice(Control):
    """One of some options, by their titles. A `value` that is not among them leaves it empty.

    Radio buttons may have `captions`, one under each title.
    """

    value: str | None
    titles: Mapping[str, str]
    style: Literal["menu", "radio", "list", "segments", "pills"] = "menu"
    captions: Sequence[str] = ()

    def accept(self, sent: Any) -> str | None:
        return sent if isinstance(sent, str) and sent in self.titles else None


@dataclass(frozen=True)
class Choices(Control):
    """Any number of some options, or at `most` so many. Its edit gets a tuple of their names."""

    value: tuple[str, ...]
    titles: Mapping[str, str]
    most: int | None = None
    placeholder: str = ""

    def accept(self, sent: Any) -> tuple[str, ...] | None:
        if not isinstance(sent, list | tuple):
            return None
        return tuple(name for name in self.titles if name in sent)[: self.most]


@dataclass(frozen=True)
class Box(Control):
    """A box to type in. Its edit gets the text, and text that is refused stays in the box."""

    value: str
    placeholder: str = ""
    numeric: bool = False
    lines: int = 1

    def accept(self, sent: Any) -> str | None:
        return sent if isinstance(sent, str) else None


@dataclass(frozen=True)
class Toggle(Control):
    """A switch."""

    value: bool

    def accept(self, sent: Any) -> bool | None:
        return sent if isinstance(sent, bool) else None


@dataclass(frozen=True)
class Button(Control):
    """A button. Its edit gets True."""

    kind: Literal["primary", "secondary", "tertiary"] = "secondary"
    disabled: bool = False

    def accept(self, sent: Any) -> bool | None:
        return None if self.disabled else True


@dataclass(frozen=True)
class Touch:
    """A click on a point of a chart, or a drag of one.

    Attributes:
        point: The `customdata` of the point.
        x: Where the pointer is, in the units of the point's own axis.
        y: The same, upward.
    """

    point: Any
    x: float
    y: float

    @classmethod
    def read(cls, sent: Any) -> "Touch | None":
        """Return the touch that a browser sent, if it is well formed."""
        try:
            touch = cls(sent["point"], float(sent["x"]), float(sent["y"]))
        except (KeyError, TypeError, ValueError, OverflowError):
            return None
        return touch if math.isfinite(touch.x + touch.y) else None


@dataclass(frozen=True)
class Plot:
    """A chart with its title, caption and downloads. Its edit gets a `Touch`.

    Attributes:
        touch: What the marks that have `customdata` report: a click on a point, or every move of a
            bar that is dragged.
        step: What the coordinates of a touch are rounded to, if anything.
        steers: The name of a slider that a press on the chart moves to that x.
        zoom: Whether to offer Plotly's buttons for zooming.
        hint: A few words beside the title, on what the hand can do here.
    """

    chart: Chart
    touch: Literal["click", "drag", ""] = ""
    step: float = 0
    steers: str = ""
    zoom: bool = True
    hint: str = ""
    edit: Edit | None = None

    @property
    def name(self) -> str:
        """Its name among the page's live parts."""
        return f"plot-{self.chart.name}"

    def accept(self, sent: Any) -> Touch | None:
        """Return what a browser sent as `edit` takes it, or None if it is junk."""
        return Touch.read(sent)

    @property
    def data(self) -> dict[str, Any]:
        """What chart.js draws."""
        chart = self.chart
        words = {"file": chart.name, "title": chart.title, "caption": chart.caption}
        hand = {"touch": self.touch, "step": self.step, "steers": self.steers}
        return words | hand | {"zoom": self.zoom, "hint": self.hint, "spec": chart.spec}


@dataclass(frozen=True)
class Live:
    """What another module of `widgets/assets` draws. Its edit must check what it is sent."""

    module: str
    name: str
    data: Mapping[str, Any]
    edit: Edit | None = None

    def accept(self, sent: Any) -> Any:
        """Pass on whatever the module sent."""
        return sent


@dataclass(frozen=True)
class Group:
    """Parts one above the other, or in a `row` that wraps. `key` names it for the style sheets."""

    parts: Sequence["Part"]
    key: str = ""
    row: bool = False
    gap: Literal["xxsmall", "xsmall", "small", None] = "small"
    align: Literal["top", "center", "bottom"] = "top"
    border: bool = False
    width: int | Literal["stretch", "content"] = "stretch"


@dataclass(frozen=True)
class Columns:
    """Columns side by side, or one above the other on a phone. They are equal by default."""

    columns: Sequence[Sequence["Part"]]
    widths: Sequence[float] = ()
    gap: Literal["small", "medium", "large"] = "medium"


@dataclass(frozen=True)
class Fold:
    """Parts that a click on a title shows or hides. Which it is changes no result."""

    title: str
    parts: Sequence["Part"] = field(default_factory=tuple)
    open: bool = False


Editable: TypeAlias = Control | Plot | Live
Part: TypeAlias = (
    Heading
    | Text
    | Alert
    | Meter
    | Table
    | Link
    | CopyLink
    | Download
    | Slot
    | Editable
    | Group
    | Columns
    | Fold
)


def flatten(parts: Iterable[Part]) -> Iterator[Part]:
    """Yield each part, and after a container all that is in it."""
    for part in parts:
        yield part
        if isinstance(part, Group | Fold):
            yield from flatten(part.parts)
        elif isinstance(part, Columns):
            yield from flatten(each for column in part.columns for each in column)


def controls_in(parts: Iterable[Part]) -> dict[str, Editable]:
    """Return each part that has an edit, by its name."""
    editable = (part for part in flatten(parts) if isinstance(part, Editable))
    return {part.name: part for part in editable if part.edit}


def apply(control: Editable, values: Values, sent: object) -> Values:
    """Return the values after a gesture on a control. Junk changes nothing."""
    taken = control.accept(sent)
    return values if taken is None or control.edit is None else control.edit(values, taken)
