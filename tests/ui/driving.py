"""Drive the app without a browser."""

import json
from functools import cache
from itertools import chain, count, repeat
from unittest import mock
from urllib.parse import parse_qsl

from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest, local_script_runner
from streamlit.testing.v1.element_tree import TextInput

from tests.oracle import ROOT

# Each new AppTest reads the metadata of every installed package, which takes longer than the page.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
_await_run = local_script_runner.require_widgets_deltas


def _sleep_through_run(runner, timeout):
    """AppTest looks at a run every millisecond, and each time takes the interpreter from it."""
    runner._script_thread.join(timeout)
    _await_run(runner, 1)


local_script_runner.require_widgets_deltas = _sleep_through_run

HOSTILE = ["=1+1", "<b>x</b>", "$a$", "[x](y)", ":red[x]", 'say "hi"\nthere', "</script>", "a,b"]


def open_app(page="explorer", query="", errors=False):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.switch_page(f"pages/{page}.py")
    app.query_params.update(parse_qsl(query, keep_blank_values=True))
    return run(app, errors)


def run(target, errors=False):
    app = target.run()
    assert not app.exception, app.exception[0].stack_trace
    assert "Something went wrong" not in words(app)
    assert errors in (None, bool(app.error)), [error.value for error in app.error]
    return app


def go_back(app, without):
    """Use the back button to reach the same address without one parameter."""
    del app.query_params[without]
    return through_history(app, app.query_params)


def through_history(app, link, page=None, errors=False):
    """Use the back or the forward button to reach an address that `app.query_params` once held."""
    app.query_params = dict(link)
    if page:
        app.switch_page(f"pages/{page}.py")
    with mock.patch("spr_ui.widgets.address.is_history_navigation", side_effect=_once()):
        return run(app, errors)


def _once():
    return chain([True], repeat(False))


_serials = count(1)


class Live:
    """A part that the browser draws. Its attributes are the data that it was sent."""

    def __init__(self, app, proto):
        self.app, self.id, self.size = app, proto.id, len(proto.bytes)
        vars(self).update(json.loads(proto.bytes))

    def set_value(self, value, moving=False):
        """Report a gesture as the browser would. `run` then runs the page."""
        self.gesture = {
            "token": self.token,
            "serial": next(_serials),
            "value": value,
            "moving": moving,
        }
        return self

    def run(self):
        # AppTest has no public way to set a component's state.
        states = self.app._tree.get_widget_states()
        states.widgets.add(id=self.id, json_value=json.dumps({"gesture": self.gesture}))
        return self.app._run(states)


def live(app, module):
    parts = (Live(app, element.proto) for element in app.get("bidi_component"))
    return [part for part in parts if part.module.endswith(f"/{module}.js")]


def sliders(app):
    """Return the sliders, each with `label`, `value`, `min`, `max`, `note` and `set_value`."""
    return live(app, "slider")


def charts(app):
    """Return the charts, each with `file` (its name), `title`, `caption`, `spec` and `size`."""
    return live(app, "chart")


def chart(app, name):
    return next(each for each in charts(app) if each.file == name)


def touch(app, name, point, x=0, y=0, moving=False):
    """Click the point of a chart that has this `customdata`, or drag it to (x, y)."""
    return run(chart(app, name).set_value({"point": point, "x": x, "y": y}, moving))


def find(widgets, label):
    return next(widget for widget in widgets if widget.label.startswith(label))


def change(widgets, label, value, errors=False):
    widget = find(widgets, label)
    is_typed = isinstance(widget, TextInput)
    return run(widget.set_value(str(value) if is_typed else value), errors)


def figure(app, label="Best possible"):
    shown = [(metric.label, metric.value) for metric in app.metric]
    shown += [(row[0], row[3] or row[1]) for part in live(app, "figures") for row in part.figures]
    text = next(text for name, text in shown if name.startswith(label))
    return float(text.split()[0].replace(",", ""))


def heading(app):
    return [*(part.text for part in live(app, "heading")), *(each.value for each in app.title)][0]


def words(app):
    """Return the page's text without Markdown's escapes."""
    kinds = (
        app.title,
        app.markdown,
        app.caption,
        app.error,
        app.warning,
        app.info,
        app.success,
    )
    text = "\n".join(element.value for kind in kinds for element in kind)
    drawn = [f"{each.title}\n{each.caption}" for each in charts(app)]
    drawn += [part.text for part in live(app, "heading")]
    text = "\n".join([text.replace("\\", ""), *drawn, *(each.note for each in sliders(app))])
    return text.replace("\xa0", " ").replace("\u2060", "")
