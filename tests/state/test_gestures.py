"""Run the browser code's own unit tests."""

import re
import subprocess
from pathlib import Path


def test_the_browser_code_keeps_gestures_in_order(tool):
    command = [tool("node"), "--test-reporter=tap", Path(__file__).with_name("gestures.test.js")]
    done = subprocess.run(command, capture_output=True, text=True, check=False, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr
    assert int(re.search(r"^# pass (\d+)", done.stdout, re.MULTILINE)[1]) >= 9
