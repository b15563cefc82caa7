"""Small temporal networks, and an independent judge of them.

The judge solves difference constraints on whole numbers. Days are so far apart that any chain of strict
steps fits between two of them, as it would on a dense line.

A fact is (subject, property, object), with local names. A date is a day's number.
"""

import datetime
import itertools

INVERSES = {
    "intervalBefore": "intervalAfter",
    "intervalMeets": "intervalMetBy",
    "intervalOverlaps": "intervalOverlappedBy",
    "intervalStarts": "intervalStartedBy",
    "intervalDuring": "intervalContains",
    "intervalFinishes": "intervalFinishedBy",
}
# One pair of intervals in each relation. Any other pair has its four ends in the same order.
SAMPLES = {
    "intervalBefore": (0, 1, 2, 3),
    "intervalMeets": (0, 1, 1, 2),
    "intervalOverlaps": (0, 2, 1, 3),
    "intervalStarts": (0, 1, 0, 2),
    "intervalDuring": (1, 2, 0, 3),
    "intervalFinishes": (1, 2, 0, 2),
    "intervalEquals": (0, 1, 0, 1),
}
SAMPLES.update({inverse: SAMPLES[name][2:] + SAMPLES[name][:2] for name, inverse in INVERSES.items()})
BASIC = list(SAMPLES)
UNIONS = {
    "intervalIn": ["intervalStarts", "intervalDuring", "intervalFinishes"],
    "intervalDisjoint": ["intervalBefore", "intervalAfter"],
}
RELATIONS = BASIC + list(UNIONS)
LINKS = ["before", "after", "hasBeginning", "hasEnd", "inside"]
DATES = ["inXSDDateTime", "inXSDDate"]
DAY = 1000
ORIGIN = "origin"


def in_order(points, places):
    """Constraints (p, q, gap), each meaning p + gap <= q, that put the points in the order of the places."""
    ranked = sorted(zip(places, points))
    for (place, point), (next_place, next_point) in zip(ranked, ranked[1:]):
        yield point, next_point, int(place < next_place)
        if place == next_place:
            yield next_point, point, 0


def constraints(subject, name, value):
    begin, end, other_begin, other_end = f"[{subject}", f"{subject}]", f"[{value}", f"{value}]"
    yield begin, end, 0
    if name == "type":
        if value != "Interval":
            yield from in_order((begin, end), (0, int(value == "ProperInterval")))
        return
    if name in DATES:
        yield end, begin, 0
        yield ORIGIN, begin, value * DAY
        yield begin, ORIGIN, -value * DAY - (DAY - 1 if name == "inXSDDate" else 0)
        return
    yield other_begin, other_end, 0
    yield from in_order(
        *{
            "before": ((end, other_begin), (0, 1)),
            "after": ((other_end, begin), (0, 1)),
            "hasBeginning": ((begin, other_begin, other_end), (0, 0, 0)),
            "hasEnd": ((end, other_begin, other_end), (0, 0, 0)),
            "inside": ((begin, other_begin, other_end, end), (0, 1, 1, 2)),
        }.get(name, ((begin, end, other_begin, other_end), SAMPLES.get(name)))
    )


def solvable(system):
    """Bellman and Ford: values that still rise after a round for each point never settle."""
    values = {point: 0 for constraint in system for point in constraint[:2]}
    for _ in range(len(values) + 1):
        settled = True
        for low, high, gap in system:
            if values[low] + gap > values[high]:
                values[high] = values[low] + gap
                settled = False
        if settled:
            return True
    return False


def consistent(facts):
    readings = [[list(constraints(s, name, o)) for name in UNIONS.get(p, [p])] for s, p, o in facts]
    return any(solvable(list(itertools.chain(*choice))) for choice in itertools.product(*readings))


def random_fact(rng, names, relations, dates):
    subject, other = rng.sample(names, 2)
    return rng.choices(
        [
            (subject, rng.choice(relations), other),
            (subject, rng.choice(LINKS), other),
            (subject, rng.choice(dates), rng.randrange(4)),
            (subject, "type", rng.choice(["Instant", "Interval", "ProperInterval"])),
        ],
        weights=(7, 8, 5, 1),
    )[0]


def random_network(rng, relations, dates=DATES, most_names=7):
    """Consistent facts, and half of the time one more that contradicts them, though no single one."""
    names = [f"e{number}" for number in range(rng.randint(3, most_names))]
    facts = []
    for _ in range(rng.randint(4, 2 * most_names)):
        fact = random_fact(rng, names, relations, dates)
        if fact not in facts and consistent([*facts, fact]):
            facts.append(fact)
    for _ in range(rng.choice((0, 40))):
        fact = random_fact(rng, names, relations, dates)
        if all(consistent([known, fact]) for known in facts) and not consistent([*facts, fact]):
            return [*facts, fact]
    return facts


def turtle_lines(facts):
    """One line for each fact, for a file in which ":" is the network's namespace."""
    for subject, name, value in facts:
        if name == "type":
            yield f":{subject} a time:{value} ."
        elif name in DATES:
            day = datetime.date(2024, 2, 27) + datetime.timedelta(days=value)
            literal = f'"{day}Z"^^xsd:date' if name == "inXSDDate" else f'"{day}T00:00:00Z"^^xsd:dateTime'
            yield f":{subject} time:{name} {literal} ."
        else:
            yield f":{subject} time:{name} :{value} ."


def turtle(facts):
    return "\n".join(turtle_lines(facts))
