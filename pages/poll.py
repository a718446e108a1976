"""The page /poll: let a class run the mechanism on their own phones."""

from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.poll import ASK, REHEARSE, SCENARIO
from spr_ui.state.values import Values
from spr_ui.views.poll.rehearsing import rehearsal_screen
from spr_ui.views.poll.running import poll_screen, waiting_screen
from spr_ui.views.poll.starting import start_screen
from spr_ui.views.poll.teacher import current_teacher
from spr_ui.widgets.address import go_to
from spr_ui.widgets.frame import open_page

teacher = current_teacher()


def needs_sidebar(values: Values) -> bool:
    """Say whether the form is on the screen, and asks about the scenario."""
    is_form = not (teacher.key_in(values) or teacher.is_awaited(values) or values[REHEARSE])
    return is_form and values[ASK] == SCENARIO


with open_page("poll", settings=needs_sidebar) as results:
    values = current_values()
    if teacher.recovered:
        go_to(teacher.show(teacher.recovered, values))
    if key := teacher.key_in(values):
        poll_screen(teacher, key)
    elif teacher.is_awaited(values):
        waiting_screen(teacher)
    elif values[REHEARSE]:
        rehearsal_screen(teacher, results)
    else:
        start_screen(teacher, results)
