"""Small plans with relations, dates and durations, and an exact judge of them.

Facts are those of networks.py, and ("a", "lasts", days). The judge closes the difference constraints by Floyd
and Warshall's algorithm, on pairs of a number of days and a strictness, and tries every choice.
"""

import itertools

import networks

EXTENSIONS = ["equals", "hasInside", "disjoint", "notDisjoint", "sameAs"]
CHOICES = {
    **{name: [[member] for member in members] for name, members in networks.UNIONS.items()},
    "disjoint": [["before"], ["after"]],
}
# What each says of [a, A] and [b, B]. An inner list is one choice.
ORDERS = {
    "equals": [["a=b", "A=B"]],
    "sameAs": [["a=b", "A=B"]],
    "hasInside": [["a<b", "B≤A"], ["a≤b", "B<A"]],
    "notDisjoint": [["a≤B", "b≤A"]],
}


def systems(subject, name, value):
    """Lists of (p, q, days, strict), of which one must hold: q is at least, or more than, days after p."""
    begin, end = f"[{subject}", f"{subject}]"
    if name == "lasts":
        return [[(begin, end, value, False), (end, begin, -value, False)]]
    if name in networks.DATES:
        span = int(name == "inXSDDate")
        limits = [("origin", begin, value, False), (begin, "origin", -value - span, bool(span))]
        return [[(begin, end, 0, False), (end, begin, 0, False), *limits]]
    if name in ORDERS:
        point = {"a": begin, "A": end, "b": f"[{value}", "B": f"{value}]"}
        return [
            [(point[p], point[q], 0, sign == "<") for p, sign, q in [*order, "a≤A", "b≤B"]]
            + [(point[q], point[p], 0, False) for p, sign, q in order if sign == "="]
            for order in ORDERS[name]
        ]
    return [
        [(p, q, 0, gap > 0) for p, q, gap in networks.constraints(subject, basic, value)]
        for (basic,) in CHOICES.get(name, [[name]])
    ]


def longest_paths(system):
    """{(p, q): (days, strict)}, or None if the system has no solution."""
    paths = {}
    for p, q, days, strict in system:
        paths[p, q] = max(paths.get((p, q), (days, strict)), (days, strict))
    for middle in {point for pair in paths for point in pair}:
        entering = [(p, path) for (p, q), path in paths.items() if q == middle]
        leaving = [(q, path) for (p, q), path in paths.items() if p == middle]
        for (p, first), (q, second) in itertools.product(entering, leaving):
            joined = (first[0] + second[0], first[1] or second[1])
            paths[p, q] = max(paths.get((p, q), joined), joined)
    return None if any(p == q and path > (0, False) for (p, q), path in paths.items()) else paths


def consistent(facts):
    choices = itertools.product(*(systems(*fact) for fact in facts))
    return any(longest_paths(itertools.chain(*choice)) is not None for choice in choices)


def true_facts(rng, spans, relations):
    """Statements that hold of a hidden schedule."""
    pinned = [
        (f"{side}{name}", "inXSDDateTime", day) for name in spans for side, day in zip("be", spans[name])
    ]
    for number, name in enumerate(spans):
        for other in rng.sample(list(spans)[:number], min(number, rng.choice((1, 1, 2)))):
            ends = [
                (each, link, f"{side}{each}")
                for each in (name, other)
                for side, link in zip("be", ("hasBeginning", "hasEnd"))
            ]
            known = ends + [fact for fact in pinned if fact[0][1:] in (name, other)]
            candidates = [(name, relation, other) for relation in rng.sample(relations, len(relations))]
            yield next(fact for fact in candidates if consistent([*known, fact]))
        if rng.random() < 0.8:
            yield name, "lasts", spans[name][1] - spans[name][0]
        for side, link, day in zip("be", ("hasBeginning", "hasEnd"), spans[name]):
            if rng.random() < 0.25:
                yield name, link, f"{side}{name}"
                yield f"{side}{name}", rng.choice(networks.DATES), day


def random_plan(rng, relations):
    """Three times in four, one number of a true plan is changed."""
    spans = {}
    for number in range(rng.randint(3, 5)):
        begin = (
            rng.choice(rng.choice(list(spans.values()))) if spans and rng.random() < 0.6 else rng.randrange(8)
        )
        spans[f"t{number}"] = (begin, begin + rng.randint(1, 4))
    facts = list(true_facts(rng, spans, relations))
    numbered = [place for place, fact in enumerate(facts) if isinstance(fact[2], int)]
    if numbered and rng.random() < 0.75:
        place = rng.choice(numbered)
        subject, name, number = facts[place]
        facts[place] = (subject, name, abs(number + rng.choice((-3, -2, -1, 1, 2, 3))))
    return facts


def turtle(facts):
    """One line for each fact."""
    lines = []
    for subject, name, value in facts:
        if name == "lasts":
            lines.append(f':{subject} time:hasXSDDuration "P{value}D"^^xsd:duration .')
        elif name == "sameAs":
            lines.append(f":{subject} owl:sameAs :{value} .")
        else:
            lines.extend(networks.turtle_lines([(subject, name, value)]))
    return "\n".join(lines)
