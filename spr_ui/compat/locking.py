"""Have the runs of one session take turns with its state.

A new run starts while the one that it replaces is still going. Streamlit gives each a lock of its
own, so one can empty the table of widgets while the other walks it, which ends that run.
"""

import threading
from typing import Any
from weakref import WeakValueDictionary

from spr_ui.compat.optional import optional

# By the state's identity. A lock lasts as long as a run holds both it and the state.
_locks: WeakValueDictionary[int, Any] = WeakValueDictionary()


@optional("keep two quick runs of a page from changing its state at once", None)
def share_state_locks() -> None:
    """Give every later run the lock that the other runs of its session have."""
    from streamlit.runtime.state import SafeSessionState

    guard: Any = SafeSessionState
    set_up = guard.__init__

    def set_up_with_shared_lock(self: object, state: object, *args: Any, **kwargs: Any) -> None:
        set_up(self, state, *args, **kwargs)
        vars(self)["_lock"] = _locks.setdefault(id(state), threading.RLock())

    guard.__init__ = set_up_with_shared_lock
