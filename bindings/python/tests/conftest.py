import json
import os
from pathlib import Path

TAP_LINES = {"passed": "ok\n", "failed": "not ok\n", "error": "not ok\n", "skipped": "ok # SKIP\n"}


def pytest_terminal_summary(terminalreporter, exitstatus):
    """Leaves a log like Meson's, so that tools/count_tests.py counts these tests with the others."""
    if "SHACL_TEST_LOG" in os.environ:
        tap = "".join(line * len(terminalreporter.stats.get(kind, ())) for kind, line in TAP_LINES.items())
        entry = {"result": "FAIL" if exitstatus else "OK", "stdout": tap}
        Path(os.environ["SHACL_TEST_LOG"]).write_text(json.dumps(entry) + "\n")
