"""A small shapes file for plans, whose rules have sentences and draw a time line."""

from .rules import constraint, rule

LIB = "@prefix lib: <urn:libshacl:> .\n"


def edge_rule(name, template, where, sentence, timeline):
    return rule(
        name,
        f"sh:targetSubjectsOf ex:{name}",
        f"CONSTRUCT {{ {template} }} WHERE {{ $this ex:{name} ?other ; ex:end ?end . {where} }}",
        1,
        f'lib:sentence "{sentence}" ; lib:timeline "{timeline}" ;',
    )


# A task stands for its own start. The check does no sums: it reports any cycle of edges through a whole.
PLAN_SHAPES = (
    LIB
    + 'ex:end a lib:Helper, lib:Bookkeeping ; lib:nodeName "the end of {?subject}" . ex:edge a lib:Helper .\n'
    + rule("ends", "sh:targetSubjectsOf ex:lasts, ex:allows", "CONSTRUCT { $this ex:end [] } WHERE {}")
    + edge_rule("lasts", "$this ex:edge ?end", "", "{$this} lasts {?other}", "length($this) = ?other")
    + edge_rule("allows", "?end ex:edge $this", "", "{$this} lasts only {?other}", "length($this) = ?other")
    + edge_rule(
        "meets", "?end ex:edge ?other", "", "{?other} begins as {$this} ends", "end($this) = start(?other)"
    )
    + edge_rule(
        "opens", "?other ex:edge $this", "", "{$this} starts in {?other}", "start($this) >= start(?other)"
    )
    + edge_rule(
        "closes",
        "?end ex:edge ?otherEnd",
        "?other ex:end ?otherEnd",
        "{$this} ends in {?other}",
        "end($this) <= end(?other)",
    )
    + constraint("Fits", "sh:targetSubjectsOf ex:allows", "SELECT $this { $this ex:edge+ $this }")
)

SPRINT = """ex:sprint ex:allows "P5D"^^xsd:duration .
ex:build ex:lasts "P3D"^^xsd:duration ; ex:closes ex:sprint .
ex:design ex:meets ex:build .
ex:design ex:lasts "P3D"^^xsd:duration .
ex:design ex:opens ex:sprint .
"""


def long_plan(tasks):
    """Tasks of a day each, one after another, in a whole that is a day too short."""
    lines = [f'ex:t{i} ex:lasts "P1D"^^xsd:duration ; ex:meets ex:t{i + 1} .\n' for i in range(tasks - 1)]
    lines.append(f'ex:t{tasks - 1} ex:lasts "P1D"^^xsd:duration ; ex:closes ex:whole .\n')
    return "".join(lines) + f'ex:t0 ex:opens ex:whole . ex:whole ex:allows "P{tasks - 1}D"^^xsd:duration .\n'
