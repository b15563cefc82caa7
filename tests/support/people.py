"""The small input that the tests of the command share."""

from .command import CommandTest

SHAPES = """
ex:PersonShape sh:targetClass ex:Person ;
  sh:property [ sh:path ex:age ; sh:maxInclusive 150 ] ,
    [ sh:path ex:name ; sh:minCount 1 ; sh:severity sh:Warning ] ,
    [ sh:path ex:pet ; sh:node ex:PetShape ] .
ex:PetShape sh:property [ sh:path ex:kind ; sh:minCount 1 ] .
ex:TeamShape sh:targetClass ex:Team ; sh:property [ sh:path ex:motto ; sh:minCount 1 ; sh:severity sh:Info ] .
ex:Led sh:targetSubjectsOf ex:leader ; sh:rule ex:leadersArePeople .
ex:leadersArePeople a sh:SPARQLRule ;
  sh:construct "CONSTRUCT { ?leader a ex:Person } WHERE { $this ex:leader ?leader }" .
"""

# A violation, a violation with a cause, a warning that needs the rule, and an info.
DATA = """
ex:ann a ex:Person ; ex:name "Ann" ;
  ex:age 200 .
ex:bob a ex:Person ; ex:name "Bob" ; ex:pet ex:rex .
ex:team a ex:Team ;
  ex:leader ex:cat .
"""

GOOD = 'ex:ann a ex:Person ; ex:name "Ann" .'

COUNTER = """
ex:a ex:n 0 .
ex:Counted sh:targetSubjectsOf ex:n ; sh:rule ex:count .
ex:count a sh:SPARQLRule ;
  sh:construct "CONSTRUCT { $this ex:n ?m } WHERE { $this ex:n ?n FILTER (?n >= 0) BIND (?n + 1 AS ?m) }" .
"""

PEOPLE = ("-s", "shapes.ttl", "data.ttl")
REPORT_FORMATS = ("text", "human", "table", "json", "html", "sarif", "junit", "turtle", "ntriples", "rdfxml")


def focus_names(report):
    return [result["focusNode"]["value"].rsplit("/", 1)[-1] for result in report["results"]]


class PeopleTest(CommandTest):
    def setUp(self):
        super().setUp()
        for name, text in (("shapes", SHAPES), ("data", DATA), ("good", GOOD), ("counter", COUNTER)):
            self.write(f"{name}.ttl", text)

    def write_crowd(self, size):
        """Gives one violation for each person."""
        people = (f'\nex:p{n} a ex:Person ; ex:name "P" ; ex:age {200 + n} .' for n in range(size))
        return self.write("crowd.ttl", "".join(people))

    def refused(self, *arguments, **options):
        """The message of a run that must end with status 2 and write nothing."""
        run = self.expect(2, *arguments, **options)
        self.assertFalse(run.stdout)
        return run.stderr

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())
