"""Prints "N passed, N failed, N skipped" for Meson test logs, and fails if a test did or if none passed.

A program that reports its own tests, in TAP or in cmocka's words, counts as that many. Any other is one.
"""

import argparse
import json
import re
import sys
from collections import Counter
from pathlib import Path

LINES = {
    "passed": re.compile(r"^(?:ok\b(?!.*# SKIP)|\[ +OK \])", re.MULTILINE),
    "failed": re.compile(r"^(?:not ok\b|\[ +FAILED +\])", re.MULTILINE),
    "skipped": re.compile(r"^(?:ok\b.*# SKIP|\[ +SKIPPED \])", re.MULTILINE),
}
OUTCOMES = {"OK": "passed", "EXPECTEDFAIL": "passed", "SKIP": "skipped"}


def count_program(result: str, output: str) -> Counter[str]:
    counts = +Counter({outcome: len(line.findall(output)) for outcome, line in LINES.items()})
    outcome = OUTCOMES.get(result, "failed")
    # A program can also fail outside its tests: by a crash, a leak or a timeout.
    if not counts or (outcome == "failed" and not counts["failed"]):
        counts[outcome] += 1
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", nargs="*", type=Path, metavar="testlog.json")
    arguments = parser.parse_args()
    counts: Counter[str] = Counter()
    for log in arguments.logs:
        for line in log.read_bytes().splitlines():
            program = json.loads(line)
            counts.update(count_program(program["result"], program.get("stdout") or ""))
    print(", ".join(f"{counts[outcome]} {outcome}" for outcome in LINES))
    return 1 if counts["failed"] or not counts["passed"] else 0


if __name__ == "__main__":
    sys.exit(main())
