"""Random shapes, rules and data, over so few terms that they often meet. forms.txt has their forms."""

import re
from pathlib import Path

from walk import case_of, statements_of

from support.binding import libshacl

PREFIXES = {
    "": "urn:x:",
    "sh": "http://www.w3.org/ns/shacl#",
    "shnex": "http://www.w3.org/ns/shacl-node-expr#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "lib": "urn:libshacl:",
}
HEAD = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in PREFIXES.items())


def read_forms(text):
    forms = {}
    for name, listed in re.findall(r"^(\w+) = (.*(?:\n .*)*)", text, re.MULTILINE):
        shallow, _, nested = " ".join(listed.split()).partition(" NESTED ")
        forms[name] = (shallow.split(" | "), f"{shallow} | {nested}".removesuffix(" | ").split(" | "))
    return forms


FORMS = read_forms(Path(__file__).with_name("forms.txt").read_text(encoding="utf-8"))


def expand(rng, text, depth=0):
    kept = {}

    def choose(found):
        if found[1] not in FORMS:  # a language tag
            return found[0]
        shallow, every = FORMS[found[1]]
        form = rng.choice(every if depth > 0 else shallow)
        chosen = expand(rng, form, depth - (form not in shallow))
        return kept.setdefault(found[0], chosen) if found[2] else chosen

    return re.sub(r"@([a-z]+)(1?)", choose, text)


def random_data(rng, count, has_graphs):
    forms = ("@fact .", "@fact .", "@graph { @fact }") if has_graphs else ("@fact .",)
    return HEAD + "\n".join(expand(rng, rng.choice(forms)) for _ in range(count))


def at_level(rng, rule, level):
    """Makes a rule write the predicate and class of its level, and mostly read those of lower ones."""
    template = re.search(r"CONSTRUCT {.*?} {|sh:predicate \S+( ; sh:object :C\d)?", rule)
    written = set(re.findall(r":[pC]\d", template[0]))
    recurs = rng.random() < 0.4

    def rename(found):
        is_own = template.start() <= found.start() < template.end() or (recurs and found[0] in written)
        return f":{found[1]}{level if is_own else int(found[2]) % level}"

    return re.sub(r"sh:order \d", f"sh:order {level}", re.sub(r":([pC])(\d)", rename, rule))


def hubs(rng):
    """Two nodes with more values than a monitor checks without asking which of them can have changed."""
    values = " , ".join(f":n{number}" for number in range(12))
    links = [f":n0 @p {values} ; @p {values} .", *(f":n{number} :p0 :n1 ; :p1 :n1 ." for number in range(12))]
    return HEAD + expand(rng, " ".join(links))


def random_case(rng, shapes, rules=0, kind=None, has_hubs=False):
    """With so many shapes, and rules of the kind "recursive", "stratified", "ordered" or "layered"."""
    has_graphs, depth = rng.random() < 0.2, rng.randint(1, 2)
    parts = [expand(rng, text, 1) for text in FORMS["declaration"][0]]
    parts += [expand(rng, f":shape{number} @checked .", depth) for number in range(shapes)]
    for number in range(rules):
        rule = expand(rng, f":rule{number} @{kind} .", 1)
        parts.append(at_level(rng, rule, 1 + number % 3) if kind == "stratified" else rule)
    data = [random_data(rng, rng.randint(6, 24), has_graphs), *([hubs(rng)] if has_hubs else [])]
    case = case_of(*data, parts=parts, most_triples=400)
    case.spare = statements_of(libshacl.Graph(random_data(rng, 12, has_graphs)))
    if rng.random() < 0.1:
        case.background = expand(rng, ":C0 rdfs:subClassOf :C1 . :n4 a @class ; @p @n . :n5 @p @n .")
    options = (
        (case.compiling, "shacl_version", "1.2", 0.25),
        (case.compiling, "rule_order", "passes", 0.1),
        (case.validating, "explain", True, 0.08),
        (case.validating, "allow_warnings", True, 0.15),
        (case.validating, "rules", False, 0.02),
    )
    for chosen, name, value, chance in options:
        if rng.random() < chance:
            chosen[name] = value
    return case
