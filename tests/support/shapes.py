"""Tests that give shapes and data as Turtle text, and compare results in a short spelling."""

import re

from .command import CommandTest
from .rdf import parse_ntriples, spell_json_term

SHORT = {
    "http://example.org/": "",
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#": "rdf:",
    "http://www.w3.org/2001/XMLSchema#": "xsd:",
    "http://www.w3.org/ns/shacl#": "sh:",
}


def shorten(term):
    """ex:a is `a`, the integer 1 is `1`, and any blank node is `_`."""
    if term.startswith("_:"):
        return "_"
    for namespace, prefix in SHORT.items():
        term = re.sub(f"<{re.escape(namespace)}([^>]*)>", prefix + r"\1", term)
    return re.sub(r'^"(.*)"\^\^xsd:(integer|decimal|boolean)$', r"\1", term)


def short(json_term):
    return json_term and shorten(spell_json_term(json_term))


def summarise(result):
    """ "focus Component value", without the value where there is none."""
    component = re.sub(r".*[#/]|ConstraintComponent$", "", result["component"])
    return " ".join(filter(None, (short(result["focusNode"]), component, short(result["value"]))))


def message_of(result):
    return result["messages"][0]["value"]


class ShapesTest(CommandTest):
    def files(self, shapes, data):
        """The data is never empty, which would warn."""
        return "-s", self.write("shapes.ttl", shapes), self.write("data.ttl", data + "\n[] ex:unrelated 0 .")

    def results(self, shapes, data, *options):
        return self.report(*options, *self.files(shapes, data))["results"]

    def assert_results(self, shapes, data, expected, *options):
        self.assertCountEqual(map(summarise, self.results(shapes, data, *options)), expected)

    def assert_inferred(self, shapes, data, expected, *options):
        """`expected` holds "subject predicate object" lines."""
        self.expect(0, "--rules-only", "--inferred", "new.nt", *options, *self.files(shapes, data))
        inferred = [" ".join(map(shorten, triple)) for triple in parse_ntriples(self.read("new.nt"))]
        self.assertCountEqual(inferred, expected)

    def assert_refused(self, shapes, words, *options, status=2):
        """Returns the message, which must name the file and a line and hold the words."""
        run = self.expect(status, *options, *self.files(shapes, "ex:a a ex:C ."))
        self.assertEqual(run.stdout, "")
        self.assertRegex(run.stderr, r"shapes\.ttl:\d+")
        self.assertIn(words, run.stderr)
        return run.stderr

    def diagnostics(self, shapes, data, *options, status=0):
        return self.expect(status, *options, *self.files(shapes, data)).stderr
