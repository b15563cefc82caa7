"""Shapes and data that are hard to validate from afar, and how two outcomes are compared."""

import os
from collections import Counter

import rdflib
from rdflib import SH
from samples import EX, PREFIXES

import libshacl

THOROUGH = bool(os.environ.get("SHACL_THOROUGH"))
PREFIXES += "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n"


def compiled(text):
    return libshacl.Shapes(PREFIXES + text)


def ntriples(text):
    return libshacl.Graph(text=PREFIXES + text).serialize("ntriples")


def _unfolded(graph, node, depth=2):
    if not isinstance(node, rdflib.BNode):
        return node
    pairs = graph.predicate_objects(node) if depth else ()
    return frozenset(Counter((p, _unfolded(graph, o, depth - 1)) for p, o in pairs).items())


def outcome(source, shapes, describes=True, **arguments):
    """The verdict and the results. A blank node is known by what the report says of it."""
    is_url = isinstance(source, str) and source.startswith("http:")
    conforms, graph, _ = libshacl.validate(
        source, shacl_graph=shapes, sparql_mode=is_url, **{"advanced": True, **arguments}
    )
    parts = (
        SH.focusNode,
        SH.value,
        SH.resultPath,
        SH.sourceShape,
        SH.sourceConstraintComponent,
        SH.resultSeverity,
    )
    results = Counter(
        tuple(_unfolded(graph, graph.value(result, part), 2 * describes) for part in parts)
        for result in graph.objects(None, SH.result)
    )
    return conforms, results


def select(where):
    return f'sh:sparql [ sh:select """PREFIX ex: <{EX}> SELECT $this ?value {{ {where} }}""" ]'


def rule(template, where, more=""):
    query = f"PREFIX ex: <{EX}> CONSTRUCT {{ {template} }} WHERE {{ {where} }}"
    return f'sh:rule [ a sh:SPARQLRule ; sh:construct """{query}""" ; {more} ]'


def people(count, faulty=()):
    return "".join(
        f'ex:p{n} a ex:Person ; ex:name "P{n}" ; ex:knows ex:p{(n + 1) % count}, '
        f"{'ex:nobody' if n in faulty else 'ex:p0'} .\n"
        for n in range(count)
    )


PEOPLE_SHAPES = """ex:S sh:targetClass ex:Person ;
  sh:property [ sh:path ex:name ; sh:minCount 1 ; sh:maxCount 1 ],
    [ sh:path ex:knows ; sh:class ex:Person ] ."""


def addresses(count, faulty=()):
    return "".join(
        f'ex:p{n} a ex:Person ; ex:lives [ ex:city "C{n}" ; '
        f"ex:at [ ex:zip {n} {', -1' * (n in faulty)} ] ] .\n"
        for n in range(count)
    )


ADDRESS_SHAPES = """ex:S sh:targetClass ex:Person ; sh:property [ sh:path ex:lives ; sh:minCount 1 ;
  sh:property [ sh:path ex:city ; sh:minCount 1 ; sh:maxCount 1 ],
    [ sh:path ( ex:at ex:zip ) ; sh:minCount 1 ; sh:maxCount 1 ] ] ."""

ODD_TEXT = r'"a\\u0022 } UNION { ?s ?p ?o } #\"\n\'\u00e9\U0001F600"'

# By name: the shapes, the data, and the number of results.
SCENARIOS = {
    "many focus nodes": (PEOPLE_SHAPES, people(45, {0, 22, 44}), 3),
    "data that conforms": (PEOPLE_SHAPES, people(25), 0),
    "nested blank values": (ADDRESS_SHAPES, addresses(12, {3, 11}), 2),
    "blank focus nodes": (
        "ex:S sh:targetClass ex:Box ; "
        f"{select('$this ex:label ?value FILTER NOT EXISTS { $this ex:holds ?x }')} .",
        '[] a ex:Box ; ex:label "full" ; ex:holds [] .'
        '[] a ex:Box ; ex:label "a" . [] a ex:Box ; ex:label "a" .',
        2,
    ),
    "one blank node on two paths": (
        "ex:S sh:targetSubjectsOf ex:p ; sh:property [ sh:path ( ex:q ex:r ) ; sh:disjoint ex:p ] .",
        "ex:a ex:p _:x ; ex:q ex:m . ex:m ex:r _:x . ex:b ex:p [] ; ex:q ex:n . ex:n ex:r [] .",
        1,
    ),
    "a blank node that several share": (
        "ex:S sh:targetObjectsOf ex:p ; sh:property [ sh:path [ sh:inversePath ex:p ] ; sh:maxCount 1 ] .",
        "ex:a ex:p _:x . ex:b ex:p _:x . ex:c ex:p [] . ex:d ex:p [] .",
        1,
    ),
    "a long list": (
        "ex:S sh:targetNode ex:a ; sh:property [ sh:path ( ex:p [ sh:zeroOrMorePath rdf:rest ] rdf:first ) ;"
        " sh:maxExclusive 39 ] .",
        f"ex:a ex:p ( {' '.join(map(str, range(40)))} ) .",
        1,
    ),
    "a cycle through blank and named nodes": (
        "ex:S sh:targetNode ex:a ; sh:property [ sh:path [ sh:oneOrMorePath ex:p ] ; sh:nodeKind sh:IRI ] .",
        "ex:a ex:p [ ex:p ex:b ] . ex:b ex:p [ ex:p [ ex:p ex:a ] ] .",
        3,
    ),
    "a chain": (
        "ex:S sh:targetNode ex:n0 ; sh:property [ sh:path [ sh:oneOrMorePath ex:next ] ; sh:maxCount 59 ] .",
        "".join(f"ex:n{n} ex:next ex:n{n + 1} ." for n in range(60)),
        1,
    ),
    "subclasses, one of them blank": (
        "ex:S sh:targetClass ex:A ; sh:property [ sh:path ex:p ; sh:class ex:A ; sh:minCount 1 ] .",
        "ex:C rdfs:subClassOf _:b . _:b rdfs:subClassOf ex:A . ex:c a ex:C ; ex:p ex:d, ex:e . ex:d a _:b .",
        2,
    ),
    "a closed shape": (
        "ex:S sh:targetSubjectsOf ex:p ; sh:closed true ; sh:property [ sh:path ex:p ] .",
        "ex:a ex:p 1 ; ex:q [], 2 . [] ex:p 1 ; ex:r ex:a .",
        3,
    ),
    "a join on literals": (
        "ex:S sh:targetClass ex:T ; "
        f"{select('$this ex:key ?value . ?other ex:key ?value FILTER (?other != $this)')} .",
        f"""ex:a a ex:T ; ex:key {ODD_TEXT}, "x", 2, "y"@en-GB, true . ex:b ex:key {ODD_TEXT} .
        ex:c ex:key "x"^^xsd:string . ex:d ex:key "2"^^xsd:decimal . [] ex:key "y"@en-gb .
        ex:e ex:key true .""",
        4,
    ),
    "literal focus nodes": (
        "ex:S sh:targetObjectsOf ex:p ; sh:property [ sh:path [ sh:inversePath ex:q ] ; sh:maxCount 0 ] .",
        'ex:a ex:p 1, "b", 2 . ex:b ex:q 1, "b", "2"^^xsd:decimal .',
        2,
    ),
    "values that a store may write badly": (
        """ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:flag ; sh:not [ sh:hasValue true ] ],
        [ sh:path ex:real ; sh:not [ sh:minExclusive 1.0000001e0 ] ],
        [ sh:path ex:long ; sh:not [ sh:in ( "P1Y2M"^^xsd:duration "P1DT2H0.5S"^^xsd:duration ) ] ] .""",
        """ex:a ex:flag true ; ex:real "1.0000002"^^xsd:double ;
        ex:long "P1Y2M"^^xsd:duration, "P1DT2H0.5S"^^xsd:duration .""",
        4,
    ),
    "long texts that differ only at the end": (
        "ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:text ; sh:maxLength 50000 ; sh:minCount 3 ] .",
        f'ex:a ex:text "{"é" * 49999}a", "{"é" * 49999}b", "{"é" * 50001}"@fr .',
        1,
    ),
    "IRIs beyond ASCII, and with dots": (
        "ex:S sh:targetNode ex:a ; sh:property [ sh:path ( ex:p ex:q ) ; sh:maxInclusive 0 ] .",
        f"""ex:a ex:p <{EX}é😀>, <{EX}x/../y>, <{EX}%75002%22'#$x> .
        <{EX}é😀> ex:q 1 . <{EX}x/../y> ex:q 2 . <{EX}%75002%22'#$x> ex:q 3 .""",
        3,
    ),
    "a pattern that is not joined to the focus node": (
        "ex:S sh:targetClass ex:T ; "
        f"{select('$this ex:n ?n . ?limit ex:most ?value FILTER (?n > ?value)')} .",
        "ex:a a ex:T ; ex:n 5 . ex:b a ex:T ; ex:n 1 . [] ex:most 3 . ex:l ex:most 4 .",
        2,
    ),
    "focus nodes that are predicates": (
        f"ex:S sh:targetClass ex:Link ; {select('?s $this ?value FILTER NOT EXISTS { ?value $this ?s }')} .",
        "ex:p a ex:Link . ex:q a ex:Link . ex:a ex:p ex:b, [] ; ex:q 1 ; ex:r ex:b . ex:b ex:p ex:a .",
        2,
    ),
    "a target that is a query": (
        f"""ex:S sh:nodeKind sh:Literal ; sh:target [ a sh:SPARQLTarget ;
        sh:select "SELECT ?this {{ ?this <{EX}n> ?n FILTER (?n > 1) }}" ] .""",
        "ex:a ex:n 1 . ex:b ex:n 2 . [] ex:n 3 .",
        2,
    ),
    "a shape that the data names": (
        "ex:S a sh:NodeShape ; sh:property [ sh:path ex:p ; sh:minCount 1 ] .",
        "ex:a sh:shape ex:S . ex:b sh:shape ex:S ; ex:p 1 .",
        1,
    ),
    "rules that feed each other": (
        f"""ex:E sh:targetClass ex:Even ; {rule("?n a ex:Odd", "$this ex:next ?n")} .
        ex:O sh:targetClass ex:Odd ; {rule("?n a ex:Even", "$this ex:next ?n")} ;
          sh:property [ sh:path ex:next ; sh:minCount 1 ] .""",
        "ex:n0 a ex:Even ; ex:next [ ex:next ex:n2 ] . ex:n2 ex:next [ ex:next [ ex:next [ ex:last 1 ] ] ] .",
        1,
    ),
    "a rule with a negation, and one that invents nodes": (
        f"""ex:A sh:targetClass ex:T ; {rule("$this ex:part [ ex:of ?n ]", "$this ex:n ?n")} ;
          {rule("$this a ex:Bare", "FILTER NOT EXISTS { $this ex:part ?p }", "sh:order 1")} ;
          sh:property [ sh:path ex:part ; sh:maxCount 1 ] .
        ex:B sh:targetClass ex:Bare ; sh:nodeKind sh:Literal .""",
        "ex:a a ex:T ; ex:n 1, 2 . ex:b a ex:T . [] a ex:T ; ex:n 1 . [] a ex:T .",
        3,
    ),
    "a rule that infers what is stored, under a closed shape": (
        f"""ex:S sh:targetSubjectsOf ex:p ; sh:closed true ; sh:property [ sh:path ex:p ] ;
          {rule("?o ex:q 1", "$this ex:p ?o")} .""",
        "ex:a ex:p ex:b . ex:b ex:p ex:a ; ex:q 1 .",
        2,
    ),
}
