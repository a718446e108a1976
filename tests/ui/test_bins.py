"""The data page makes bins of a weighted sample, warns of chance, and keeps the variable's name."""

import numpy as np

from spr_ui.views.data.typed_input import EditedTable
from tests.core.reading.files import csv_of
from tests.core.reading.test_bins import survey
from tests.ui.driving import change, words
from tests.ui.test_data import optimum, press, upload


def test_survey_weights_leave_the_bins_and_the_warning_on_and_an_edit_keeps_the_name():
    app = upload(csv_of(survey(np.random.default_rng(0), 1500, "weight")))
    press(app, "Weight by")
    pair = app.session_state.visit.scenario.pair
    assert pair.effective_sizes
    assert len(pair.labels) == round(min(pair.effective_sizes) ** (1 / 3))
    assert optimum(app) < 0.02  # the truth is 0, and 73 ages with no bins give about 0.1
    assert "Chance may explain" in words(app)

    draft = change(app.radio, "How will", "edit").session_state.visit.part(EditedTable)
    draft.start = [[draft.start[0][0], "7", "9"], *draft.start[1:]]
    edited = press(app, "Use this").session_state.visit.scenario.pair
    assert (edited.weights0[0], edited.axis.name) == (7, "age")
