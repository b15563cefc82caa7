"""However a query is spelt, its answer is the same, and its work is much the same and about linear."""

from support.spellings import SpellingTest

MINE = "$this ex:hub ?h ; ex:at ?t ."
THEIRS = "?o ex:hub ?h ; ex:at ?u ."
PERIODS = "$this ex:at ?a ; ex:until ?b . ?o ex:at ?c ; ex:until ?d ."
PAIRS = "$this ex:key ?k ; ex:name ?n . ?o ex:key ?k2 ; ex:name ?n2 ."
HUBS = 4


def where(pattern):
    return f"SELECT $this {{ {pattern} }}"


def grouped(pattern, having):
    return f"SELECT $this {{ {pattern} }} GROUP BY $this HAVING ({having})"


def none(_):
    return 0


def each(size):
    return size


def per_hub(_):
    return HUBS


def but_per_hub(size):
    return size - HUBS


# A query, and its number of results at a size.
KEYS = {
    "a skewed key of two parts": (
        where("$this ex:x ?x ; ex:y ?y . ?o ex:x ?x ; ex:y ?y FILTER (?o != $this)"),
        none,
    ),
    "the same by filters": (
        where("$this ex:x ?a ; ex:y ?b . ?o ex:x ?c ; ex:y ?d FILTER (?a = ?c && ?b = ?d && ?o != $this)"),
        none,
    ),
    "the same, with one part under EXISTS": (
        where("$this ex:x ?x ; ex:y ?y . ?o ex:x ?x FILTER (?o != $this) FILTER EXISTS { ?o ex:y ?y }"),
        none,
    ),
    "a key under EXISTS": (
        where("$this ex:key ?k . ?o a ex:Item FILTER (?o != $this) FILTER EXISTS { ?o ex:key ?k }"),
        none,
    ),
    "a key from two patterns": (
        where(f"{PAIRS} FILTER (CONCAT(?k, ?n) = CONCAT(?k2, ?n2) && ?o != $this)"),
        none,
    ),
    "a key that BIND gives both sides": (
        where(
            """{ $this ex:name ?a BIND (LCASE(?a) AS ?k) } { ?o ex:name ?b BIND (LCASE(?b) AS ?k) }
            FILTER (?o != $this)"""
        ),
        none,
    ),
    "a key inside braces that mention $this": (
        where("$this ex:name ?a { ?o ex:name ?b FILTER (?o != $this) } FILTER (LCASE(?a) = LCASE(?b))"),
        none,
    ),
    "either key": (where(f"{PAIRS} FILTER (?o != $this && (?k = ?k2 || LCASE(?n) = LCASE(?n2)))"), none),
    "either key, negated twice": (where(f"{PAIRS} FILTER (?o != $this && !(?k != ?k2 && ?n != ?n2))"), none),
    "either key, by IN": (where(f"{PAIRS} FILTER (?o != $this && ?k IN (?k2, ?n2))"), none),
    "either key, by UNION": (
        where(
            """$this ex:key ?k { ?o ex:key ?w } UNION { ?o ex:name ?w }
            FILTER (STR(?k) = STR(?w) && ?o != $this)"""
        ),
        none,
    ),
    "a key by an alternative path": (
        where("$this ex:key ?k . ?o ex:key|ex:name ?w FILTER (UCASE(?k) = UCASE(?w) && ?o != $this)"),
        none,
    ),
    "a key under OPTIONAL": (
        where(
            """$this ex:key ?k OPTIONAL { ?o ex:key ?w
            FILTER (UCASE(?k) = UCASE(?w) && ?o != $this) } FILTER (BOUND(?o))"""
        ),
        none,
    ),
    "a key that is missing, under MINUS": (
        where("$this ex:key ?k OPTIONAL { $this ex:absent ?n } MINUS { ?o ex:name ?n }"),
        each,
    ),
    "a shared value that most hold": (
        where(
            "$this ex:x ?x FILTER EXISTS { ?o ex:x ?x ; ex:key ?k FILTER (?o != $this && STRLEN(?k) > 99) }"
        ),
        none,
    ),
}
ORDER = {
    "no later one": (where(f"{MINE} FILTER NOT EXISTS {{ {THEIRS} FILTER (?u > ?t) }}"), per_hub),
    "no earlier one": (where(f"{MINE} FILTER NOT EXISTS {{ {THEIRS} FILTER (?u < ?t) }}"), per_hub),
    "no earlier one at all": (
        where("$this ex:at ?t FILTER NOT EXISTS { ?o ex:at ?u FILTER (?u < ?t) }"),
        lambda _: 1,
    ),
    "no earlier one, by OPTIONAL": (
        where(f"{MINE} OPTIONAL {{ {THEIRS} FILTER (?u < ?t) }} FILTER (!BOUND(?u))"),
        per_hub,
    ),
    "no earlier one, by MINUS": (where(f"{MINE} MINUS {{ {MINE} {THEIRS} FILTER (?u < ?t) }}"), per_hub),
    "no earlier one, by COUNT": (
        grouped(f"{MINE} OPTIONAL {{ {THEIRS} FILTER (?u < ?t) }}", "COUNT(?o) = 0"),
        per_hub,
    ),
    "no earlier one, by MIN": (
        f"SELECT $this {{ {MINE} {THEIRS} }} GROUP BY $this ?t HAVING (MIN(?u) = ?t)",
        per_hub,
    ),
    "no greater one, where all tie": (
        where(
            "$this ex:hub ?h ; ex:same ?t FILTER NOT EXISTS { ?o ex:hub ?h ; ex:same ?u FILTER (?u > ?t) }"
        ),
        each,
    ),
    "no greater one, with a tie-break": (
        where(
            """$this ex:hub ?h ; ex:same ?t FILTER NOT EXISTS { ?o ex:hub ?h ; ex:same ?u
            FILTER (?u > ?t || (?u = ?t && STR(?o) < STR($this))) }"""
        ),
        per_hub,
    ),
    "some earlier one": (f"SELECT DISTINCT $this {{ {MINE} {THEIRS} FILTER (?u < ?t) }}", but_per_hub),
    "the previous one, by MAX": (
        where(f"{{ SELECT $this (MAX(?u) AS ?last) {{ {MINE} {THEIRS} FILTER (?u < ?t) }} GROUP BY $this }}"),
        but_per_hub,
    ),
    "the previous one, by ORDER BY": (
        where(f"{{ SELECT $this ?o {{ {MINE} {THEIRS} FILTER (?u < ?t) }} ORDER BY DESC(?u) LIMIT 1 }}"),
        but_per_hub,
    ),
    "the previous one, by MAX twice": (
        f"""SELECT $this (MAX(?u) AS ?value) {{ {MINE} {THEIRS} FILTER (?u < ?t) }}
        GROUP BY $this ?t HAVING (MAX(?u) < ?t)""",
        but_per_hub,
    ),
    "the previous one, by DISTINCT and ORDER BY": (
        f"SELECT DISTINCT $this ?u {{ {MINE} {THEIRS} FILTER (?u < ?t) }} ORDER BY DESC(?u) LIMIT 1",
        but_per_hub,
    ),
    "overlap": (where(f"{PERIODS} FILTER (?o != $this && ?a < ?d && ?c < ?b)"), none),
    "overlap, where an end may be missing": (
        where(
            """$this ex:at ?a OPTIONAL { $this ex:until ?b } ?o ex:at ?c OPTIONAL { ?o ex:until ?d }
            FILTER (?o != $this && (!BOUND(?d) || ?a < ?d) && (!BOUND(?b) || ?c < ?b))"""
        ),
        none,
    ),
    "overlap, negated": (where(f"{PERIODS} FILTER (?o != $this && !(?d <= ?a || ?b <= ?c))"), none),
    "overlap, each pair once": (
        where(f"{PERIODS} FILTER (STR(?o) < STR($this) && ?a < ?d && ?c < ?b)"),
        none,
    ),
    "either end inside": (where(f"{PERIODS} FILTER ((?c < ?a && ?a < ?d) || (?c < ?b && ?b < ?d))"), none),
    "a point in a period": (
        where("$this ex:at ?t . ?o ex:at ?c ; ex:until ?d FILTER (?c <= ?t && ?t <= ?d)"),
        each,
    ),
    "a band around a value": (
        where("$this ex:value ?v . ?o ex:value ?w FILTER (?w > ?v - 1 && ?w < ?v + 1)"),
        each,
    ),
}
SHARED_BY_HUB = {
    "a count": (grouped("$this ex:hub ?h . ?o ex:hub ?h", "COUNT(?o) > 1"), each),
    "a count of the others": (
        grouped("$this ex:hub ?h . ?o ex:hub ?h FILTER (?o != $this)", "COUNT(?o) < 2"),
        none,
    ),
    "a count of the others, tested outside": (
        where(
            """{ SELECT $this (COUNT(?o) AS ?n) { $this ex:hub ?h . ?o ex:hub ?h FILTER (?o != $this) }
            GROUP BY $this } FILTER (?n < 2)"""
        ),
        none,
    ),
    "a member by any predicate": (where("$this ex:hub ?h . ?o ?p ?h ; ex:value ?v FILTER (?v < 0)"), none),
    "a sum under OPTIONAL": (
        grouped("$this ex:hub ?h OPTIONAL { ?o ex:hub ?h ; ex:value ?v }", "SUM(?v) < 0"),
        none,
    ),
    "a count inside OPTIONAL": (
        grouped("OPTIONAL { $this ex:hub ?h . ?o ex:hub ?h }", "COUNT(?o) < 2"),
        none,
    ),
    "an average along a path": (
        where(
            """{ SELECT $this (AVG(?v) AS ?mean) { $this ex:hub/^ex:hub/ex:value ?v }
            GROUP BY $this } FILTER (?mean < 0)"""
        ),
        none,
    ),
    "an average in EXISTS": (
        where(
            """$this ex:hub ?h ; ex:value ?v FILTER EXISTS {
            { SELECT ?h (AVG(?w) AS ?mean) { ?o ex:hub ?h ; ex:value ?w } GROUP BY ?h }
            FILTER (?v > 3 * ?mean) }"""
        ),
        none,
    ),
    "an average in OPTIONAL in UNION": (
        where(
            """{ $this ex:hub ?h ; ex:value ?v OPTIONAL {
            { SELECT $this ?h (AVG(?w) AS ?mean) { $this ex:hub ?h . ?o ex:hub ?h ;
            ex:value ?w } GROUP BY $this ?h } }
            FILTER (?v > 3 * ?mean) } UNION { $this ex:absent ?v }"""
        ),
        none,
    ),
    "the latest, by ORDER BY": (
        where(
            f"""{{ SELECT $this ?o {{ $this ex:hub ?h . {THEIRS} }}
            ORDER BY DESC(?u) LIMIT 1 }} FILTER (?o = $this)"""
        ),
        per_hub,
    ),
    "a member that few match": (where("$this ex:hub ?h . ?o ex:hub ?h ; ex:value ?v FILTER (?v < 0)"), none),
    "a member that few match, in EXISTS": (
        where("FILTER NOT EXISTS { $this ex:hub ?h . ?o ex:hub ?h ; ex:value ?v FILTER (?v < 0) }"),
        each,
    ),
    "all members match": (
        where("FILTER EXISTS { $this ex:hub/^ex:hub ?o FILTER NOT EXISTS { ?o ex:value ?v } }"),
        none,
    ),
    "the members' distinct values": (
        "SELECT DISTINCT $this ?s { $this ex:hub ?h . ?o ex:hub ?h ; ex:same ?s }",
        each,
    ),
    "a member that differs": (
        where("$this ex:hub ?h ; ex:same ?s . ?o ex:hub ?h ; ex:same ?z FILTER (?s != ?z && ?o != $this)"),
        none,
    ),
    "a member that few match, and that differs": (
        where("$this ex:hub ?h ; ex:value ?v . ?o ex:hub ?h ; ex:value ?w FILTER (?w < 1 && ?w != ?v)"),
        lambda size: size // HUBS - 1,
    ),
    "the wrong start of a chain": (
        where("$this ex:after* ?s FILTER (?s != ex:i0) FILTER NOT EXISTS { ?s ex:after ?more }"),
        none,
    ),
    "the wrong start of a chain, by OPTIONAL": (
        where("$this ex:after* ?s OPTIONAL { ?s ex:after ?more } FILTER (!BOUND(?more) && ?s != ex:i0)"),
        none,
    ),
    "the start of a chain": (
        where("FILTER NOT EXISTS { $this ex:after* ?s . ?s ex:value ?v FILTER (?v < 1) }"),
        none,
    ),
    "the end of a chain": (
        where("FILTER NOT EXISTS { ?e ex:after+ $this FILTER NOT EXISTS { ?more ex:after ?e } }"),
        lambda _: 1,
    ),
}

BEFORE = "ex:at ?t ; ex:after+ ?o . ?o ex:at ?u"
FIRST_ALONG_CHAIN = {
    "an earlier one": (where(f"$this {BEFORE} FILTER (?u < ?t)") + " LIMIT 1", lambda size: size - 1),
    "a distinct value": (
        "SELECT DISTINCT $this ?s { $this ex:after+ ?o . ?o ex:same ?s } LIMIT 1",
        lambda size: size - 1,
    ),
    "either of two cases": (
        where(
            """$this ex:at ?t ; ex:after ?p
            FILTER EXISTS { ?p ex:after* ?o . ?o ex:at ?u FILTER (?u > ?t || ?u < ?t) }"""
        ),
        lambda size: size - 1,
    ),
}


def items(size):
    """Half share their ex:x and the others their ex:y. Their periods follow each other, with gaps."""
    for i in range(size):
        x, y = (i, -1) if i % 2 else (-1, i)
        moment = f'"2020-01-01T{i // 3600:02}:{i // 60 % 60:02}:{i % 60:02}'
        after = f"; ex:after ex:i{i - 1}" if i else ""
        yield f"""ex:i{i} a ex:Item ; ex:hub ex:h{i % HUBS} ; ex:key "K{i}" ; ex:name "N{i}" ;
          ex:at {moment}Z"^^xsd:dateTime ; ex:until {moment}.5Z"^^xsd:dateTime ;
          ex:x {x} ; ex:y {y} ; ex:value {i} ; ex:same 0.1 {after} .
        """


class Spellings(SpellingTest):
    def assert_linear(self, queries):
        size = 1000
        data = self.write("data.ttl", "".join(items(size)))
        for name, (query, results) in queries.items():
            with self.subTest(name):
                shapes = f'ex:S sh:targetClass ex:Item ; sh:sparql [ sh:select """{query} """ ] .'
                # A plain join within a hub would take 250 steps for each item.
                self.assertLess(self.assert_spellings_agree(shapes, data, results(size)), 60 * size)

    def test_joins_on_keys_are_linear(self):
        self.assert_linear(KEYS)

    def test_joins_on_order_are_linear(self):
        self.assert_linear(ORDER)

    def test_a_walk_ends_when_it_has_enough_solutions(self):
        self.assert_linear(FIRST_ALONG_CHAIN)

    def test_a_function_walks_only_to_its_first_solution(self):
        shapes = f"""ex:earlier a sh:SPARQLFunction ; sh:parameter [ sh:path ex:node ] ;
          sh:select "SELECT ?o {{ $node {BEFORE} FILTER (?u < ?t) }}" .
        ex:S sh:targetClass ex:Item ;
          sh:sparql [ sh:select "SELECT $this {{ FILTER (ex:earlier($this) = ex:i0) }}" ] ."""
        results, steps = self.measure(shapes, self.write("data.ttl", "".join(items(1000))))
        self.assertEqual(len(results), 1)
        self.assertLess(steps, 20_000)

    def test_the_first_solution_does_not_depend_on_the_focus_nodes_before(self):
        """A thread streams a hub's members at first, and later keeps them."""
        labels = "".join(f'ex:i{i} ex:label "L" .\n' for i in range(0, 400, 3))
        data = self.write("data.ttl", "".join(items(400)) + labels)
        query = """SELECT $this (GROUP_CONCAT(?v) AS ?value) { $this ex:hub ?h ; ex:same ?s .
          ?o ex:hub ?h ; ex:value ?v OPTIONAL { ?o ex:label ?l } ?o ex:same ?z FILTER (?s = ?z && ?o != $this)
          } GROUP BY $this"""
        shapes = f'ex:S sh:targetClass ex:Item ; sh:sparql [ sh:select """{query}""" ] .'
        results, _ = self.measure(shapes, data)
        for focus in ("ex:i0", "ex:i200", "ex:i399"):
            (alone,), _ = self.measure(shapes, data, "--focus", focus)
            self.assertTrue(alone in results, focus)

    def test_what_depends_only_on_a_hub_is_computed_once(self):
        self.assert_linear(SHARED_BY_HUB)
