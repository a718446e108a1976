"""The page /poll: let a class run the mechanism on their own phones."""

from spr_ui.views.poll.form import SCENARIO, Form
from spr_ui.views.poll.rehearsing import rehearsal_screen
from spr_ui.views.poll.running import poll_screen
from spr_ui.views.poll.starting import start_screen
from spr_ui.views.poll.teacher import current_teacher
from spr_ui.widgets.frame import open_page

teacher, form = current_teacher(), Form()
starting = not (teacher.current or teacher.rehearsal)

with open_page("poll", settings=starting and form.kind == SCENARIO) as results:
    if teacher.current:
        poll_screen(teacher)
    elif teacher.rehearsal:
        rehearsal_screen(teacher, teacher.rehearsal)
    else:
        start_screen(teacher, form, results)
