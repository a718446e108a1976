"""Drive the app without a browser."""

from urllib.parse import parse_qsl

from streamlit.testing.v1 import AppTest

from tests.oracle import ROOT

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
    assert bool(app.error) == errors, [error.value for error in app.error]
    return app


def find(widgets, label):
    return next(widget for widget in widgets if widget.label.startswith(label))


def change(widgets, label, value, errors=False):
    return run(find(widgets, label).set_value(value), errors)


def figure(app, label="Best possible"):
    return float(find(app.metric, label).value.split()[0].replace(",", ""))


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
    return text.replace("\\", "").replace("\xa0", " ").replace("\u2060", "")
