"""Short ways to write rules, and to see what they infer."""

from . import CommandTest

QUERY_PREFIX = "PREFIX ex: <http://example.org/> "


def rule(name, target, query, order=0, extra=""):
    """A shape with one named SPARQL rule, on one line."""
    return (
        f"ex:{name}Shape a sh:NodeShape ; {target} ; sh:rule ex:{name} . "
        f"ex:{name} a sh:SPARQLRule ; sh:order {order} ; {extra} sh:construct '''{QUERY_PREFIX}{query}''' .\n"
    )


def constraint(name, target, query, extra=""):
    return f"ex:{name} {target} ; sh:sparql [ {extra} sh:select '''{QUERY_PREFIX}{query}''' ] .\n"


def chain(length, predicate="ex:p"):
    return "".join(f"ex:n{i} {predicate} ex:n{i + 1} .\n" for i in range(length))


TRANSITIVE = rule(
    "transitive",
    "sh:targetSubjectsOf ex:p",
    "CONSTRUCT { $this ex:p ?z } WHERE { $this ex:p ?y . ?y ex:p ?z }",
)
COUNTER = rule(
    "count",
    "sh:targetSubjectsOf ex:n",
    "CONSTRUCT { $this ex:n ?m } WHERE { $this ex:n ?n BIND(?n + 1 AS ?m) }",
)
MINTER = rule("mint", "sh:targetClass ex:Person", "CONSTRUCT { $this ex:parent [ a ex:Person ] } WHERE {}")


class RuleTest(CommandTest):
    def files(self, shapes, data):
        return "-s", self.write("shapes.ttl", shapes), self.write("data.ttl", data)

    def infer(self, shapes, data, *arguments):
        """The inferred triples, sorted, with ex: left out."""
        self.expect(0, *self.files(shapes, data), "--rules-only", "--inferred", "out.nt", *arguments)
        lines = self.read("out.nt").replace("<http://example.org/", "").replace(">", "").splitlines()
        return sorted(line.removesuffix(" .") for line in lines)
