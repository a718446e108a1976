"""The page /exercises: the lesson's exercises and their answer key."""

from spr_ui.pictures.lesson.exercises import exercises
from spr_ui.runtime.urls import app_address
from spr_ui.runtime.visit import current_values
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.frame import open_page

with open_page("exercises", settings=False):
    draw(*exercises(current_values(), app_address()))
