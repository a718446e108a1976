"""Drive a page that is computed as plain values, with no Streamlit."""

from dataclasses import fields, is_dataclass
from urllib.parse import parse_qsl

from spr_ui.pictures import parts
from spr_ui.state.address import read_values
from spr_ui.state.link import query
from spr_ui.state.values import Values


def looks(shown):
    """Return all that a visitor sees of some parts, in a form that can be compared."""
    if isinstance(shown, Values):
        return shown.page, shown.link
    if is_dataclass(shown):
        return type(shown), [looks(getattr(shown, each.name)) for each in fields(shown)]
    if isinstance(shown, list | tuple):
        return list(map(looks, shown))
    return None if callable(shown) else shown


class Page:
    """A page as a visitor has it. Every gesture also holds that its link gives the same picture."""

    def __init__(self, name, compute, link=""):
        self.compute = compute
        self.values, faults = read_values(name, dict(parse_qsl(link, keep_blank_values=True)))
        assert not faults
        self.parts = compute(self.values)

    def all(self, kind):
        return [part for part in parts.flatten(self.parts) if isinstance(part, kind)]

    def control(self, label):
        """Return the control whose label starts so, or that has this name."""
        named = parts.controls_in(self.parts)
        labelled = (each for each in self.all(parts.Control) if each.label.startswith(label))
        return named.get(label) or next(labelled)

    def send(self, label, sent=True):
        self.values = parts.apply(self.control(label), self.values, sent)
        self.parts = self.compute(self.values)
        afresh = Page(self.values.page, self.compute, query(self.values.link))
        assert looks(afresh.parts) == looks(self.parts)
        return self

    @property
    def charts(self):
        return {each.chart.name: each.chart for each in self.all(parts.Plot)}

    @property
    def tables(self):
        """Each table's rows, without its heading."""
        return [list(zip(*each.columns.values(), strict=True)) for each in self.all(parts.Table)]

    @property
    def words(self):
        """The page's text without Markdown's escapes."""
        texts = [each.text for each in self.all(parts.Heading)]
        texts += [each.markdown for each in self.all(parts.Text | parts.Alert | parts.Meter)]
        texts = [text.replace("\\", "") for text in texts]
        texts += [f"{chart.title}\n{chart.caption}" for chart in self.charts.values()]
        texts += [each.note for each in self.all(parts.Slider)]
        return "\n".join(texts).replace("\xa0", " ").replace("\u2060", "")
