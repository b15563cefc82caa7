"""Many cases in one run of shaclrun, each in a namespace of its own."""

import os
import re
import sys

from support.command import SHARED, CommandTest

THOROUGH = os.environ.get("SHACL_THOROUGH") == "1"
TIME, PAPER = "builtin:time", "builtin:time-paper"
HEAD = "@prefix time: <http://www.w3.org/2006/time#> . @prefix tm: <urn:libshacl:time:> .\n"
CASE = re.compile(r"case(\d+)/")


def batch(cases):
    """Gives each case's ":name" a whole IRI, so that messages show which case they are about."""
    return HEAD + "".join(
        re.sub(r"(?<![^\s(]):(\w+)", rf"<http://example.org/case{number}/\1>", case) + "\n"
        for number, case in enumerate(cases)
    )


def oracle(name="oracle"):
    """The shared folder's ground truth."""
    sys.path.append(str(SHARED / "time"))
    return __import__(name)


def note(text):
    print(f"# {text}", file=sys.stderr)


def shape_name(result):
    return result["namedShape"]["value"].rsplit(":", 1)[-1]


def message(result):
    return result["messages"][0]["value"]


class TimeTest(CommandTest):
    def run_cases(self, cases, *options, bundle=TIME):
        """The results of each case. They are told apart by their lines, or by the names in them."""
        text = batch(cases)
        report = self.report("-s", bundle, *options, self.write("cases.ttl", text), timeout=1800)
        case_of_line = [None, None] + [n for n, case in enumerate(cases) for _ in case.split("\n")]
        results = [[] for _ in cases]
        for result in report["results"]:
            named = CASE.search(result["focusNode"]["value"]) or CASE.search(message(result))
            results[int(named[1]) if named else case_of_line[result["location"]["line"]]].append(result)
        return results

    def verdicts(self, cases, *options, bundle=TIME):
        return [not results for results in self.run_cases(cases, *options, bundle=bundle)]

    def assert_verdicts(self, cases, expected, *options, bundle=TIME):
        found = self.verdicts(cases, *options, bundle=bundle)
        wrong = [
            f"should {'pass' if e else 'fail'}:\n{c}" for c, e, f in zip(cases, expected, found) if e != f
        ]
        self.assertFalse(wrong, f"{len(wrong)} wrong verdicts of {bundle}\n" + "\n".join(wrong[:5]))
