"""The page /learn: a lesson on local differential privacy and the optimal test, step by step."""

from spr_ui.pictures.lesson.page import lesson
from spr_ui.runtime.visit import current_values
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.frame import open_page

with open_page("learn", settings=False) as results:
    draw(*lesson(current_values(), results.cache))
