"""builtin:time on dates, positions, durations and users' vocabularies, and how it reports."""

import calendar
import datetime
import random

import cases
from batches import THOROUGH, TIME, TimeTest, batch, message, shape_name

from support.command import ENGINES, add_test
from support.rdf import parse_ntriples, spell_json_term


def random_moment(rng):
    """Often at the end of a month, and in or near a century's year."""
    year, month = rng.choice((rng.randint(2, 9000), 1899, 1900, 1999, 2000, 2024)), rng.randint(1, 12)
    day = min(rng.choice((1, 15, 28, 29, 30, 31)), calendar.monthrange(year, month)[1])
    zone = datetime.timezone(datetime.timedelta(minutes=15 * rng.randint(-56, 56)))
    return datetime.datetime(year, month, day, rng.randrange(24), rng.randrange(60), 7, tzinfo=zone)


def add_months(moment, months):
    year, month = divmod(12 * moment.year + moment.month - 1 + months, 12)
    return moment.replace(year, month + 1, min(moment.day, calendar.monthrange(year, month + 1)[1]))


def line(count, dates):
    """A chain of intervals, of which those in `dates` begin in the year given."""
    links = [f":i{n} time:intervalMeets :i{n + 1} ; time:intervalBefore :i{n + 2} ." for n in range(count)]
    dated = [f":i{n} time:hasBeginning [ {cases.position(f'{year}Z')} ] ." for n, year in dates.items()]
    return "\n".join(links + dated)


class Dates(TimeTest):
    def check_group(self, group, *options):
        results = self.run_cases([case[0] for case in group], *options)
        found = [(case[0], *sorted(map(shape_name, each))) for case, each in zip(group, results)]
        expected = [(case[0], *sorted(case[1:])) for case in group]
        self.assertEqual([f for f, e in zip(found, expected) if f != e], [])

    def test_random_dates_and_durations_agree_with_pythons_calendar(self):
        rng = random.Random(3)
        texts, expected = [], []
        for _ in range(5000 if THOROUGH else 300):
            start, months, days = (
                random_moment(rng),
                rng.choice((0, 1, rng.randint(1, 4800))),
                rng.randint(1, 40),
            )
            slip = datetime.timedelta(seconds=rng.choice((0, 0, 0, 1, -1, 86400)))
            end = (add_months(start, months) + datetime.timedelta(days) + slip).astimezone(
                datetime.timezone.utc
            )
            unix = cases.at(int((start + slip).timestamp()))
            texts += [cases.lasts(start.isoformat(), f"P{months}M{days}D", end.isoformat())]
            texts += [cases.both(start.isoformat(), unix)]
            expected += [not slip] * 2
            # Unix time has no calendar, so months are only within limits.
            texts += [cases.lasts(unix, f"P{months}M{days}D", end.isoformat())]
            expected += [True]
        self.assert_verdicts(texts, expected)

    def test_random_weekdays_and_ordinals_agree_with_pythons_calendar(self):
        rng = random.Random(4)
        texts, expected = [], []
        for _ in range(200):
            day, slip = random_moment(rng), rng.choice((0, 1))
            other = day + datetime.timedelta(slip)
            weekday = ("Mon", "Tues", "Wednes", "Thurs", "Fri", "Satur", "Sun")[other.weekday()]
            more = rng.choice(
                (f"time:dayOfWeek time:{weekday}day", f"time:dayOfYear {other.timetuple().tm_yday}")
            )
            texts.append(f":a {cases.described(f'{day.year:04}', day.month, day.day, more=more)} .")
            expected.append(not slip)
        self.assert_verdicts(texts, expected)


for name, group in cases.GROUPS.items():
    for engine in ENGINES:
        add_test(
            Dates,
            f"{name} get the results that they should on {engine}",
            Dates.check_group,
            group,
            "--engine",
            engine,
        )


class Reports(TimeTest):
    def messages(self, case):
        (results,) = self.run_cases([case])
        return [message(result).replace("http://example.org/case0/", "") for result in results]

    def test_a_long_cycle_is_reported_once(self):
        self.assertEqual(len(self.messages(line(300, {}) + " :i300 time:before :i0 .")), 1)

    def test_a_cycle_through_dates_is_reported_once(self):
        dates = {n: 1000 + n for n in range(0, 300, 3)}
        self.assertEqual(len(self.messages(line(300, dates) + " :i300 time:before :i0 .")), 1)

    def test_a_cycle_of_blank_nodes_is_reported_once(self):
        self.assertEqual(
            len(self.messages(" ".join(f"_:b{n} time:before _:b{(n + 1) % 9} ." for n in range(9)))), 1
        )

    def test_a_cycle_that_leads_to_another_is_reported_too(self):
        case = line(50, {}) + " :i10 time:before :i5 . :i40 time:before :i30 ."
        self.assertEqual(len(self.messages(case)), 2)

    def test_one_wrong_date_is_reported_once_with_its_worst_rival(self):
        dates = {n: 1000 + n for n in range(0, 300, 3)}
        text = "Contradiction: the beginning of <i{}> is dated {}Z, "
        text += "but must be no later than the beginning of <i{}>, which is dated {}Z."
        self.assertEqual(self.messages(line(300, {**dates, 30: 5000})), [text.format(30, 5000, 33, 1033)])
        self.assertEqual(
            self.messages(line(300, {**dates, 270: "0500"})), [text.format(267, 1267, 270, "0500")]
        )

    def test_a_chain_between_equal_dates_is_reported_once(self):
        noon = cases.position(cases.NOON)
        (text,) = self.messages(
            line(20, {}) + f" :i0 time:hasBeginning [ {noon} ] . :i19 time:hasEnd [ {noon} ] ."
        )
        self.assertIn(f"the dates put both at {cases.NOON}", text)

    def test_a_wrong_duration_is_reported_with_the_time_between_its_dates(self):
        self.assertEqual(
            self.messages(cases.DURATIONS[0][0]),
            [
                "Contradiction: <a> lasts P10DT0H0M, which is less than its dates require: "
                "they span at least 366 day(s)."
            ],
        )

    def test_the_explanation_names_just_the_three_lines(self):
        three = [":a time:intervalOverlaps :b .", ":a time:inside :t .", ":t time:after :b ."]
        others = [
            ":a a time:ProperInterval .",
            ":b time:intervalMeets :c .",
            f":t {cases.position('2024')} .",
        ]
        ((result,),) = self.run_cases(["\n".join(others + three + [":z time:before :a ."])], "--explain")
        self.assertEqual([step["location"]["line"] for step in result["explanation"]["asserted"]], [5, 6, 7])

    def test_each_explanation_reproduces_a_violation_from_its_own_triples(self):
        texts = [case[0] for group in cases.GROUPS.values() for case in group if case[1:]]
        parts = []
        for number, results in enumerate(self.run_cases(texts, "--explain")):
            for place, result in enumerate(results):
                steps = result["explanation"]["asserted"]
                triples = [
                    [spell_json_term(step[end]) for end in ("subject", "predicate", "object")]
                    for step in steps
                ]
                text = " ".join(" ".join(triple) + " ." for triple in triples)
                text = text.replace(f"/case{number}/", f"/case{len(parts)}/").replace(
                    "_:", f"_:c{number}r{place}"
                )
                if result["focusNode"]["type"] != "literal":
                    parts.append((text, shape_name(result)))
        for (text, shape), results in zip(parts, self.run_cases([text for text, _ in parts])):
            self.assertIn(shape, list(map(shape_name, results)), text)

    def test_only_owl_time_triples_about_the_users_nodes_are_written_as_inferred(self):
        texts = [case[0] for group in cases.GROUPS.values() for case in group]
        data = self.write(
            "all.ttl", batch([*texts, ":a time:intervalDisjoint :b ; time:inside :t . :t time:before :b ."])
        )
        self.expect(1, "-s", TIME, "--inferred", "new.nt", data)
        self.assertNotIn("urn:libshacl", self.read("new.nt"))
        self.assertRegex(self.read("new.nt"), r"/a> <\S+#intervalBefore> <\S+/b>")
        self.expect(1, "-s", TIME, "--inferred", "all.nt", "--helpers", data)
        self.assertIn("urn:libshacl:time:earlier", self.read("all.nt"))

    def test_the_helper_triples_grow_in_proportion_to_the_line(self):
        sizes = []
        for count in (100, 1000):
            data = self.write("line.ttl", batch([line(count, {n: 1000 + n for n in range(0, count, 3)})]))
            self.expect(0, "-s", TIME, "--inferred", "all.nt", "--helpers", data)
            sizes.append(len(parse_ntriples(self.read("all.nt"))))
        self.assertLess(sizes[1], 10.5 * sizes[0])
