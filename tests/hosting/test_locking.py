"""Runs of one session take turns with its state, and other sessions do not wait for them."""

from threading import Event, Thread

from streamlit.runtime.state import SafeSessionState

from spr_ui.compat.locking import share_state_locks


class State:
    """Notes each run that begins and ends its work. The one named "old" waits to be let go."""

    def __init__(self):
        self.steps, self.entered, self.let_go = [], Event(), Event()

    def on_script_will_rerun(self, name, **_):
        self.steps.append(f"{name} begins")
        if name == "old":
            self.entered.set()
            self.let_go.wait(60)
        self.steps.append(f"{name} ends")


def start_run(state, name):
    guarded = SafeSessionState(state, yield_callback=lambda: None)
    thread = Thread(target=guarded.on_script_will_rerun, args=(name,))
    thread.start()
    return thread


def test_a_new_run_waits_for_the_old_one_of_its_own_session_only(monkeypatch):
    monkeypatch.setattr(SafeSessionState, "__init__", SafeSessionState.__init__)  # to restore it
    share_state_locks()
    shared, other = State(), State()
    old = start_run(shared, "old")
    assert shared.entered.wait(60)
    new = start_run(shared, "new")
    start_run(other, "another").join(30)
    new.join(0.2)
    meanwhile = list(other.steps)
    shared.let_go.set()
    old.join()
    new.join()
    assert meanwhile == ["another begins", "another ends"]
    assert shared.steps == ["old begins", "old ends", "new begins", "new ends"]
