"""Controls for a study's groups: which one goes with P0, and how simulated people answer."""

from dataclasses import replace

import numpy as np

from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.questions import ShareEstimation
from spr_core.support.arrays import Floats
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.test import LIKE0, LIKE1, P0_GROUP, TRUTH0, TRUTH1
from spr_ui.state.values import Values
from spr_ui.text import shorten
from spr_ui.views.study.findings import hypothesis_names
from spr_ui.widgets import linked


def _lacks_p0_group(study: StudyProtocol) -> bool:
    return bool(study.hypotheses) and len(study.groups) == 2 and study.p0_group is None


def with_p0_group(study: StudyProtocol, values: Values) -> StudyProtocol:
    """Return the study with the group that the visitor expects to answer like P0, if they said."""
    is_said = _lacks_p0_group(study) and values[P0_GROUP] in filter(None, study.groups)
    return replace(study, p0_group=values[P0_GROUP]) if is_said else study


def ask_p0_group(study: StudyProtocol) -> StudyProtocol:
    """Ask which group goes with P0, unless the names settle it. Nothing is chosen at first."""
    if study.hypotheses and _lacks_p0_group(study):
        first, _ = hypothesis_names(study.hypotheses.names)
        titles = {group: shorten(group, 120) for group in study.groups if group}
        label = f"Which group do you expect to answer like {first}?"
        linked.choice(P0_GROUP, label, titles, style="radio")
    return with_p0_group(study, current_values())


def choose_truth(study: StudyProtocol) -> list[Floats]:
    """Draw the controls of simulated people. Return the shares of the answers in each group."""
    pair, values, truth = study.hypotheses, current_values(), []
    for group, name in enumerate(study.groups):
        where = f" in “{shorten(name, 20)}”" if name else ""
        if pair is None:  # a mixture of those who give the first answer, and all the others
            second = np.eye(len(study.labels))[0]
            first, kind = (1 - second) / (len(second) - 1), f"“{shorten(study.labels[0], 20)}”"
        else:
            first, second, kind = pair.p0, pair.p1, hypothesis_names(pair.names)[1]
        if pair is None or isinstance(study.analysis, ShareEstimation):
            label = f"True share of {kind}{where}"
            share = linked.slider((TRUTH0, TRUTH1)[group], label, unit=" %", width=260) / 100
        else:
            titles = dict(zip(("p0", "p1"), hypothesis_names(pair.names), strict=True))
            usual = "p0" if name and name == (study.p0_group or study.groups[0]) else "p1"
            like, label = (LIKE0, LIKE1)[group], f"People{where} answer like"
            side = linked.choice(like, label, titles, value=values[like] or usual, style="radio")
            share = float(side == "p1")
        truth.append((1 - share) * first + share * second)
    return truth
