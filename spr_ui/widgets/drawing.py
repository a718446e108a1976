"""Draw the plain parts of a picture with Streamlit."""

from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from typing import Any

import streamlit as st

from spr_ui.pictures import parts
from spr_ui.pictures.parts import Part
from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.visit import current_visit
from spr_ui.state.link import query
from spr_ui.text import markdown
from spr_ui.widgets.controls import choice, choices, entry
from spr_ui.widgets.display import show_heading, show_plot, show_table
from spr_ui.widgets.downloads import download
from spr_ui.widgets.edits import button_key, make_edit, note_drawn
from spr_ui.widgets.live import mount
from spr_ui.widgets.preview import offer_preview

Slots = Mapping[str, Callable[[], object]]

_LINE_PIXELS = 24


def draw(*picture: Part, slots: Slots | None = None, in_row: bool = False) -> None:
    """Draw parts in order. `slots` has what to draw in the place of each `Slot`."""
    for part in picture:
        if isinstance(part, parts.Group | parts.Columns | parts.Fold):
            _draw_container(part, slots)
        elif isinstance(part, parts.Slot):
            (slots or {})[part.name]()
        elif isinstance(part, parts.Editable):
            _draw_editable(part)
        else:
            _draw_fixed(part, in_row)


def _draw_container(part: parts.Group | parts.Columns | parts.Fold, slots: Slots | None) -> None:
    if isinstance(part, parts.Columns):
        places = st.columns(list(part.widths) or len(part.columns), gap=part.gap)
        for place, column in zip(places, part.columns, strict=True):
            with place:
                draw(*column, slots=slots)
    elif isinstance(part, parts.Fold):
        with st.expander(markdown(part.title), part.open):
            draw(*part.parts, slots=slots)
    else:
        with st.container(
            key=part.key or None,
            horizontal=part.row,
            gap=part.gap,
            vertical_alignment=part.align,
            border=part.border,
            width=part.width,
        ):
            draw(*part.parts, slots=slots, in_row=part.row)


def _draw_fixed(part: Part, in_row: bool) -> None:
    match part:
        case parts.Heading(text):
            show_heading(text)
        case parts.Text(text, caption=True):
            st.caption(text, width="content" if in_row else "stretch")
        case parts.Text(text):
            st.markdown(text)
        case parts.Alert(kind, text):
            alerts = {"info": st.info, "success": st.success, "warning": st.warning}
            alerts.get(kind, st.error)(text)
        case parts.Meter(share, text):
            st.progress(share, text)
        case parts.Table(columns):
            show_table(columns)
        case parts.Link(label, to):
            link = current_visit().address.spell(to)
            st.page_link(page_file(to.page), label=markdown(label), query_params=link)
        case parts.CopyLink(link):
            attributes = f'class="spr-copy" data-query="{escape(query(link))}" aria-live="polite"'
            st.html(f"<button {attributes}>Copy link</button>", width="content")
        case parts.Download(label, file_name, make, name):
            download(markdown(label), file_name, make, key=name or None)


def _draw_editable(part: parts.Editable) -> None:
    # A box keeps refused text while its own value stands. Other refusals end at the next edit.
    value = part.value if isinstance(part, parts.Box) else current_visit().values
    outcome = note_drawn(part, value) if part.edit else None
    refusal = markdown(outcome.refusal) if outcome else ""
    if isinstance(part, parts.Box):
        _draw_box(part, str(outcome.sent) if outcome else part.value, refusal)
        return
    match part:
        case parts.Slider():
            mount("slider", part.name, part.data, part.width or "stretch")
            offer_preview(part)
        case parts.Plot():
            show_plot(part)
            if part.touch == "drag":
                offer_preview(part)
        case parts.Live():
            mount(part.module, part.name, dict(part.data))
        case parts.Button():
            options: dict[str, Any] = {
                "help": markdown(part.help) or None,
                "disabled": part.disabled,
            }
            key, label = button_key(part.name), markdown(part.label)
            st.button(label, key, type=part.kind, width=part.width or "content", **options)
        case parts.Toggle():
            shown = entry(st.toggle, markdown(part.label), part.name, part.value, **_options(part))
            _heed(part, part.value, shown)
        case parts.Choice():
            _draw_choice(part)
        case parts.Choices():
            options = {"max_selections": part.most, "placeholder": part.placeholder or None}
            label, options = markdown(part.label), options | _options(part)
            picked = choices(label, part.name, part.value, part.titles, **options)
            _heed(part, part.value, part.accept(picked))
    if refusal:
        st.error(refusal)


def _options(control: parts.Control) -> dict[str, Any]:
    options: dict[str, Any] = {"help": markdown(control.help) or None}
    options["label_visibility"] = "collapsed" if control.hide_label else "visible"
    return options | ({"width": control.width} if control.width else {})


def _heed(control: parts.Control, drawn: object, shown: object) -> None:
    """Take an entry that only the drawing reveals, as when a new session follows a lost one."""
    if shown != drawn and shown is not None:
        make_edit(control, shown)
        st.rerun()


def _draw_box(box: parts.Box, text: str, refusal: str) -> None:
    options = _options(box) | {"placeholder": box.placeholder or None}
    options.pop("width", None)
    widget = partial(st.text_input, autocomplete="off")
    area = partial(st.text_area, height=_LINE_PIXELS * (box.lines + 2))
    key = f"{'number' if box.numeric else 'text'}-box-{box.name}"
    with st.container(key=key, gap="xsmall", width=box.width or "stretch"):
        shown = entry(
            area if box.lines > 1 else widget, markdown(box.label), box.name, text, **options
        )
        if refusal:
            st.error(refusal)
    _heed(box, text, shown)


def _row_of_buttons(
    widget: Callable[..., Any], label: str, names: list[str], index: int | None, **options: Any
) -> Any:
    default = None if index is None else names[index]
    return widget(label, names, default=default, required=index is not None, **options)


def _draw_choice(part: parts.Choice) -> None:
    widgets: dict[str, Callable[..., Any]] = {
        "menu": st.selectbox,
        "radio": partial(st.radio, horizontal=True),
        "list": st.radio,
        "segments": partial(_row_of_buttons, st.segmented_control),
        "pills": partial(_row_of_buttons, st.pills),
    }
    titles: dict[str | None, str] = {
        name: title if part.style == "menu" else markdown(title)
        for name, title in part.titles.items()
    }
    value, label = part.value if part.value in titles else None, markdown(part.label)
    options = _options(part)
    if part.captions:
        options["captions"] = list(map(markdown, part.captions))
    shown = choice(label, part.name, value, titles, widgets[part.style], **options)
    _heed(part, value, shown)
