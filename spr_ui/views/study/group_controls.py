"""Controls for a study's groups: which one goes with P0, and how simulated people answer."""

import hashlib
from dataclasses import replace

import numpy as np

from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.questions import ShareEstimation
from spr_core.support.arrays import Floats
from spr_ui.runtime.visit import current_visit
from spr_ui.text import markdown, shorten
from spr_ui.views.study.findings import hypothesis_names
from spr_ui.widgets.controls import buttons, choice, persistent_choice
from spr_ui.widgets.slider import persistent_slider


def ask_p0_group(study: StudyProtocol) -> StudyProtocol:
    """Ask which group goes with P0, unless the names settle it. Nothing is chosen at first."""
    pair, entries = study.hypotheses, current_visit().entries
    if pair is None or len(study.groups) == 1 or study.p0_group is not None:
        return study
    asked = ascii(sorted(study.groups)).encode() + pair.digest
    name = f"p0-group-{hashlib.sha256(asked).hexdigest()[:8]}"
    label = markdown(f"Which group do you expect to answer like {hypothesis_names(pair.names)[0]}?")
    titles: dict[object, str] = {group: markdown(shorten(group, 120)) for group in study.groups}
    entries[name] = chosen = choice(label, name, entries.get(name), titles, **buttons())
    return replace(study, p0_group=chosen if isinstance(chosen, str) else None)


def choose_truth(study: StudyProtocol) -> list[Floats]:
    """Draw the controls of simulated people. Return the shares of the answers in each group."""
    pair, truth = study.hypotheses, []
    for group, name in enumerate(study.groups):
        where = f" in “{shorten(name, 20)}”" if name else ""
        if pair is None:  # a mixture of those who give the first answer, and all the others
            second = np.eye(len(study.labels))[0]
            first, kind = (1 - second) / (len(second) - 1), f"“{shorten(study.labels[0], 20)}”"
        else:
            first, second, kind = pair.p0, pair.p1, hypothesis_names(pair.names)[1]
        if pair is None or isinstance(study.analysis, ShareEstimation):
            label, options = f"True share of {kind}{where}", {"max_value": 100, "unit": " %"}
            start = 30 + 40 * group
            share = persistent_slider(label, f"truth-{group}", start, width=260, **options) / 100
        else:
            titles = dict(enumerate(map(markdown, hypothesis_names(pair.names))))
            start = int(name != (study.p0_group or study.groups[0])) if name else 1
            label = markdown(f"People{where} answer like")
            share = persistent_choice(label, f"side-{group}-{start}", titles, start, **buttons())
        truth.append((1 - share) * first + share * second)
    return truth
