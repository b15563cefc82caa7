"""Runs a file of unittest tests, and reports each to Meson in the Test Anything Protocol.

Usage: python3 -m support.tap FILE [PATTERN...], where patterns choose tests by a part of their name.
"""

import importlib
import sys
import unittest
from pathlib import Path


class TapResult(unittest.TestResult):
    def __init__(self):
        super().__init__()
        self.count = 0

    def record(self, verdict, test, note=""):
        self.count += 1
        name = " ".join(test.id().split(".", 1)[-1].replace("#", "").split())
        print(f"{verdict} {self.count} {name}{note}", flush=True)

    def addSuccess(self, test):
        self.record("ok", test)

    def addSkip(self, test, reason):
        self.record("ok", test, f" # SKIP {reason}")

    def addError(self, test, err):
        super().addError(test, err)
        self.record("not ok", test)
        print(f"{test.id()}\n{self.errors[-1][1]}", file=sys.stderr)

    addFailure = addError

    def addSubTest(self, test, subtest, err):
        if err:
            self.addError(subtest, err)


def main(path, *patterns):
    sys.path.insert(0, str(Path(path).resolve().parent))
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{pattern}*" for pattern in patterns] or None
    result = TapResult()
    loader.loadTestsFromModule(importlib.import_module(Path(path).stem)).run(result)
    if result.count == 0:
        sys.exit(f"{path} has no test")
    print(f"1..{result.count}")
    sys.exit(0 if result.wasSuccessful() else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
