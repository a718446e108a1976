import gc
import os
import shutil
import tempfile

import pytest

# No test may touch the polls of whoever runs it. The folder goes when Python ends.
_POLLS = tempfile.TemporaryDirectory(prefix="spr-polls-", ignore_cleanup_errors=True)
os.environ["SPR_POLL_DATABASE"] = os.path.join(_POLLS.name, "polls.sqlite3")


@pytest.fixture(scope="session")
def tool():
    """Find a program. Without it a test skips, except in CI, where it fails."""

    def find(*names):
        path = os.environ.get("PATH", "") + os.pathsep + "/usr/sbin"
        found = next(filter(None, (shutil.which(name, path=path) for name in names)), None)
        if found is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
        return found

    return find


def pytest_collection_modifyitems(items):
    """Whatever starts a browser or a shared server belongs to `make test-slow`."""
    for item in items:
        if item.path.parent.name == "browser" or {"port", "server"} & {*item.fixturenames}:
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """Spare the garbage collector from searching all that was imported, again and again."""
    gc.freeze()
