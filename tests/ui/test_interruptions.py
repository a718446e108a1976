"""A move through history counts even if the next message cuts its run short."""

from unittest import mock

import streamlit as st
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime.app_session import AppSession

from spr_ui.compat.history import is_history_navigation, remember_history_navigations
from tests.ui.driving import open_app, run, sliders, through_history


def privacy(app):
    return next(slider for slider in sliders(app) if slider.label.startswith("Privacy"))


def test_the_next_run_finishes_a_navigation_that_was_stopped_halfway():
    app = open_app("geometry", "eps=1")
    late = privacy(app).set_value(7)
    with mock.patch("spr_ui.widgets.frame.drop_gestures", side_effect=st.stop):
        through_history(app, {"eps": "3"})
    assert privacy(run(late)).value == 3
    assert privacy(run(privacy(app).set_value(5))).value == 5


def test_the_next_run_hears_of_a_move_whose_own_run_never_began(monkeypatch):
    requests = mock.Mock()
    monkeypatch.setattr(AppSession, "request_rerun", requests)
    remember_history_navigations()
    session = mock.Mock(id="moved")
    for flag in (True, False):
        AppSession.request_rerun(session, ClientState(is_history_navigation=flag))
    assert requests.call_count == 2

    def is_told(name):
        context = mock.Mock(session_id=name, is_history_navigation=False)
        with mock.patch("streamlit.runtime.scriptrunner.get_script_run_ctx", return_value=context):
            return is_history_navigation()

    assert [is_told("another"), is_told("moved"), is_told("moved")] == [False, True, False]
