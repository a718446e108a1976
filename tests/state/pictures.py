"""The pages that are pure pictures, as values that a test can compare."""

import json
from dataclasses import fields

from spr_ui.pictures import parts
from spr_ui.pictures.caching import LocalCache
from spr_ui.pictures.explorer_page import main_parts, sidebar_parts
from spr_ui.pictures.lesson.exercises import exercises
from spr_ui.pictures.lesson.page import lesson
from spr_ui.pictures.patches import to_json
from spr_ui.pictures.results import Results

CACHE = LocalCache()
PURE_PAGES = "explorer", "learn", "exercises"


def picture(values):
    if values.page == "learn":
        return lesson(values, CACHE)
    if values.page == "exercises":
        return exercises(values, "https://example.org")
    results = Results(values.scenario, CACHE)
    return [*sidebar_parts(values, results), *main_parts(values, results)]


def _plain(part):
    match part:
        case parts.Group() | parts.Columns() | parts.Fold():
            return type(part).__name__
        case parts.Plot() | parts.Live():
            return json.loads(to_json(dict(part.data)))
        case parts.Link():
            return part.label, part.to.page
        case parts.Download():
            return part.file_name
    # How far the slider for ε reaches is remembered, and changes no result.
    left_out = ("edit", "high") if getattr(part, "setting", "") == "epsilon" else ("edit",)
    return {
        each.name: getattr(part, each.name) for each in fields(part) if each.name not in left_out
    }


def seen(values):
    """Return all that a page shows, but for the title of one's own data and the way back to it."""
    title = values.scenario.data.title
    return [
        _plain(part)
        for part in parts.flatten(picture(values))
        if getattr(part, "name", "") != "own-data"
        and not (isinstance(part, parts.Text) and part.markdown.startswith(title))
    ]
