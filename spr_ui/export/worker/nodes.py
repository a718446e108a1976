"""Write a page's parts as the JSON that drawing.js draws."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

from spr_ui.export.worker.markup import html
from spr_ui.pictures import parts
from spr_ui.pictures.parts import Part
from spr_ui.state.values import Values
from spr_ui.text import html_table

Node = dict[str, Any]
# Returns the page and the link at which the site shows some values.
Locate = Callable[[Values], Node]


@dataclass(frozen=True)
class Popover(parts.Fold):
    """A fold that opens over the page."""


@dataclass(frozen=True)
class FileChooser(parts.Control):
    """The place where files are chosen. They arrive as a request of their own."""


def download_name(download: parts.Download) -> str:
    """Return the name by which the page asks for a file."""
    return f"save-{download.name or download.file_name}"


def _html(markup: str, classes: str, role: str | None = None) -> Node:
    return {"kind": "html", "html": markup, "classes": classes, "role": role}


def _fixed(part: Part, locate: Locate) -> Node:
    match part:
        case parts.Heading(text):
            return _html(f'<h1 class="spr-heading">{escape(text)}</h1>', "heading")
        case parts.Text(text, caption):
            return _html(html(text), "caption" if caption else "text")
        case parts.Alert(kind, text):
            return _html(html(text), f"alert {kind}", "alert" if kind == "error" else "status")
        case parts.Meter(share, text):
            bar = f'<progress value="{share:.4f}" aria-hidden="true"></progress>'
            return _html(html(text) + bar, "meter")
        case parts.Table(columns):
            table = html_table(list(columns), zip(*columns.values(), strict=True))
            return _html(f'<div class="spr-table" tabindex="0">{table}</div>', "table")
        case parts.Link(label, to):
            return {"kind": "link", "label": label, "to": locate(to)}
        case parts.CopyLink(link):
            return {"kind": "copy", "link": dict(link)}
        case parts.Download(label):
            return {"kind": "download", "name": download_name(part), "label": label}
    raise TypeError(f"The site cannot draw a {type(part).__name__}.")


def _field(control: parts.Control) -> Node:
    match control:
        case parts.Choice(value=value, titles=titles, style=style):
            kind = "menu" if style == "menu" else "radios"
            options = [list(option) for option in titles.items()]
            return {"kind": kind, "style": style, "value": value, "options": options}
        case parts.Box(value=value, placeholder=hint, numeric=numeric, lines=lines):
            looks = {"placeholder": hint, "numeric": numeric, "lines": lines}
            return {"kind": "box", "value": value} | looks
        case parts.Toggle(value=value):
            return {"kind": "toggle", "value": value}
        case parts.Button(kind=kind, disabled=disabled):
            return {"kind": "button", "style": kind, "disabled": disabled}
        case FileChooser():
            return {"kind": "files"}
    raise TypeError(f"The site cannot draw a {type(control).__name__}.")


def live_node(part: parts.Slider | parts.Plot | parts.Live) -> Node:
    """Write a part that one of the dashboard's own modules draws."""
    if isinstance(part, parts.Live):
        module = part.module
    else:
        module = "slider" if isinstance(part, parts.Slider) else "chart"
    return {"kind": "live", "name": part.name, "module": module, "data": dict(part.data)}


def _group(group: parts.Group, inside: list[Node]) -> Node:
    wanted = {
        "row": group.row,
        f"st-key-{group.key}": group.key,
        f"gap-{group.gap or 'none'}": group.gap != "small",
        f"align-{group.align}": group.align != "top",
        "bordered": group.border,
        "snug": group.width == "content",
    }
    classes = " ".join(["group", *(name for name, is_wanted in wanted.items() if is_wanted)])
    node = {"kind": "group", "key": group.key, "classes": classes, "parts": inside}
    return node | ({"width": group.width} if isinstance(group.width, int) else {})


def _node(part: Part, locate: Locate) -> Node:
    if isinstance(part, parts.Slider | parts.Plot | parts.Live):
        return live_node(part)
    if isinstance(part, parts.Control):
        words = {"name": part.name, "label": part.label, "help": part.help}
        return _field(part) | words | {"width": part.width, "hideLabel": part.hide_label}
    if isinstance(part, parts.Group):
        return _group(part, nodes(part.parts, locate))
    if isinstance(part, parts.Fold):
        style = "popover" if isinstance(part, Popover) else "fold"
        fold = {"kind": "fold", "style": style, "title": part.title, "open": part.open}
        return fold | {"parts": nodes(part.parts, locate)}
    if isinstance(part, parts.Columns):
        widths = part.widths or [1] * len(part.columns)
        columns = [
            {"kind": "group", "classes": "group", "grow": width, "parts": nodes(column, locate)}
            for column, width in zip(part.columns, widths, strict=True)
        ]
        return {"kind": "group", "classes": "columns", "parts": columns}
    return _fixed(part, locate)


def nodes(page: Iterable[Part], locate: Locate) -> list[Node]:
    """Write parts, whose slots must have been filled."""
    return [_node(part, locate) for part in page]


def with_live(old: list[Node], live: Mapping[str, Node]) -> list[Node]:
    """Return nodes with the live ones replaced. The rest hold still, so nothing moves in a drag."""
    return [
        node | {"parts": with_live(node["parts"], live)}
        if "parts" in node
        else live.get(node.get("name", ""), node)
        for node in old
    ]
