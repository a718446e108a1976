"""Controls for the choices that belong to an uploaded file, and go when it does."""

from spr_core.reading.cells.table import Table
from spr_ui.pictures.parts import Choice, Edit, Toggle
from spr_ui.runtime.visit import current_values
from spr_ui.state.parameters import Held
from spr_ui.state.values import Values
from spr_ui.uploads.uploader import HeldFile
from spr_ui.widgets.columns import NO_COLUMN, column_options
from spr_ui.widgets.drawing import draw


def _chosen(zone: Held[HeldFile], name: str) -> object:
    file = current_values()[zone]
    return file.choices.get(name) if file else None


def _chooser(zone: Held[HeldFile], name: str) -> Edit:
    def edit(values: Values, sent: object) -> Values:
        file = values[zone]
        return values.set(zone, file and file.choose(name, sent))

    return edit


def choose_column(
    zone: Held[HeldFile], table: Table, label: str, name: str, usual: int | None, none: str = ""
) -> int | None:
    """Draw the choice of a column. `none` is the title of an option for no column."""
    titles = {str(at): title for at, title in column_options(table, none).items()}
    if (value := str(_chosen(zone, name))) not in titles:
        value = str(NO_COLUMN if usual is None else usual)
    draw(Choice(f"{zone.name}-{name}", label, value, titles, edit=_chooser(zone, name)))
    return None if int(value) == NO_COLUMN else int(value)


def file_toggle(zone: Held[HeldFile], label: str, name: str) -> bool:
    """Draw a switch that is off for each new file."""
    is_on = bool(_chosen(zone, name))
    draw(Toggle(f"{zone.name}-{name}", label, is_on, edit=_chooser(zone, name)))
    return is_on
