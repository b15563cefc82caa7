"""builtin:fluents: the papers' examples, each representation, each restriction and each axiom."""

from support.papers import BundleTest

ONE_JOB = ":S sh:targetClass :Employee ; sh:property [ sh:path :worksFor ; fl:maxAtOnce 1 ] ."
SCHEMA = ":worksFor rdfs:domain :Employee ; rdfs:range :Company ."


def dated(text):
    kinds = {4: "gYear", 7: "gYearMonth", 10: "date"}
    return f'"{text}"^^xsd:{kinds.get(len(text), "dateTime")}'


def during(start, end):
    """An interval. "on" is an end that never comes, and "?" one that nobody knows."""
    last = {"on": "a fl:Ongoing", "?": "a time:ProperInterval"}.get(end) or f"fl:end {dated(end)}"
    return f"[ fl:start {dated(start)} ; {last} ]"


def holds(x, p, y, *time):
    """A 4D fluent, for two dates or a named interval."""
    value = y if y.startswith('"') else f"[ fl:timeSliceOf :{y} ]"
    interval = during(*time) if len(time) == 2 else f":{time[0]}"
    return f"[] fl:timeSliceOf :{x} ; fl:interval {interval} ; :{p} {value} .\n"


def jobs(*times):
    return SCHEMA + "".join(holds("john", "worksFor", f"c{n}", *time.split()) for n, time in enumerate(times))


def restriction(parameters, path=":worksFor", focus=":john"):
    return f":S sh:targetNode {focus} ; sh:property [ sh:path {path} ; {parameters} ] ."


class FluentsTest(BundleTest):
    bundles = ("fluents",)

    def messages(self, data, shapes=""):
        return [message for _, message in self.results(data, shapes)]


class Representations(FluentsTest):
    FORMS = {
        "4D": "[] fl:timeSliceOf :john ; fl:interval {time} ; :worksFor [ fl:timeSliceOf :{company} ] .",
        "4D, the interval on the object": """[] fl:timeSliceOf :john ;
            :worksFor [ fl:timeSliceOf :{company} ; fl:interval {time} ] .""",
        "4D, to an entity": "[] fl:timeSliceOf :john ; fl:interval {time} ; :worksFor :{company} .",
        "4D, in other words": """:tsTimeSliceOf owl:equivalentProperty fl:timeSliceOf .
            :tsTimeInterval rdfs:subPropertyOf fl:interval .
            [] :tsTimeSliceOf :john ; :tsTimeInterval {time} ; :worksFor [ :tsTimeSliceOf :{company} ] .""",
        "N-ary": ":john :worksFor [ fl:interval {time} ; :worksFor :{company} ] .",
        "N-ary, with roles": """:Job fl:fluent :worksFor ;
            fl:subjectRole :employee ; fl:objectRole :employer .
            [] a :Job ; :employee :john ; :employer :{company} ; fl:interval {time} .""",
        "N-ary, linked": """:Job fl:fluent :worksFor ; fl:subjectLink :hasJob ; fl:objectRole :employer .
            :john :hasJob [ a :Job ; :employer :{company} ; fl:interval {time} ] .""",
    }

    def test_nobody_works_for_two_companies_at_once(self):
        for name, form in self.FORMS.items():
            with self.subTest(name):
                data = SCHEMA + form.format(company="acme", time=during("2010-01-01", "2015-06-30"))
                results, inferred = self.run_bundles(
                    data + form.format(company="globex", time=during("2014", "2020")), ONE_JOB
                )
                message = "john has 2 values at once, and may have 1: acme, globex, from 2014 to 2015-06-30."
                self.assertEqual(results, [("john", message)])
                types = {(s, o) for s, p, o in inferred if p == "type"}
                self.assertEqual(types, {("john", "Employee"), ("acme", "Company"), ("globex", "Company")})
                self.inferred(data + form.format(company="globex", time=during("2015-07", "2020")), ONE_JOB)

    def test_a_perdurants_slices_have_the_classes_and_stand_for_it(self):
        data = f"""{SCHEMA} :john a fl:Perdurant ; fl:hasTimeSlice :p1, :p2 .
            :sri a fl:Perdurant ; fl:hasTimeSlice :c1 .
            :p1 :worksFor :c1 ; fl:interval {during("2000", "2010")} .
            :p2 :worksFor [ fl:timeSliceOf :acme ] ; fl:interval {during("2005", "2015")} ."""
        results, inferred = self.run_bundles(data, ONE_JOB)
        message = "john has 2 values at once, and may have 1: acme, sri, from 2005 to 2010."
        self.assertEqual(results, [("p1", message), ("p2", message)])
        self.assertEqual({s for s, p, _ in inferred if p == "type"}, {"p1", "p2", "c1", "acme"})

    def test_the_chief_executive_resigns_from_a_slice_of_another_time(self):
        data = f""":js fl:hasTimeSlice :p1, :p2 . :dc fl:hasTimeSlice :c1 .
            :p1 :ceoOf :c1 ; fl:interval {during("1995", "2005-12-31")} .
            :p2 :resignsFrom :p1 ; fl:interval [ time:inXSDDate "2005-12-31"^^xsd:date ] ."""
        self.assertIn("must have the same interval", self.messages(data)[0])
        self.inferred(data + ":resignsFrom a fl:CrossTimeProperty .")

    def test_related_slices_have_equal_intervals(self):
        data = """:a fl:timeSliceOf :john ; fl:interval :i ; :worksFor :b .
                  :b fl:timeSliceOf :acme ; fl:interval :j ."""
        self.assertIn(("i", "intervalEquals", "j"), self.inferred(data))
        self.assertIn("Contradiction", self.messages(data + ":i time:intervalOverlaps :j .")[0])
        dates = f":i fl:start {dated('2000')} . :j fl:start {dated('2001')} ."
        self.assertEqual(
            self.results(data + dates), [("a", "a must have the same interval as b, but the dates differ.")]
        )

    def test_what_would_hide_a_violation_is_one(self):
        for data in (
            ":s fl:timeSliceOf :john ; :worksFor :acme .",
            ":s fl:timeSliceOf :john, :jane ; fl:interval :i .",
            ":s fl:interval :i ; :employee :john ; :employer :acme .",
            ":t fl:timeSliceOf :john ; fl:interval :s ."
            f":s fl:start {dated('2005')} ; fl:end {dated('2001')} .",
            ':t fl:timeSliceOf :john ; fl:interval :s . :s fl:start "2005" .',
        ):
            self.assertEqual([focus for focus, _ in self.results(data)], ["s"], data)
        self.assertIn("property shape", self.messages("", ":S sh:targetNode :john ; fl:maxAtOnce 1 .")[0])


class Overlap(FluentsTest):
    def test_dates_give_a_violation_only_where_the_overlap_is_certain(self):
        for first, second, period in [
            ("2000 2005", "2004 2010", "from 2004 to 2005"),
            ("2000 2005", "2005 2010", None),
            ("2000 2005", "2000 2010", "from 2000 to 2005"),
            ("2000 2005-06-30", "2005-06-29 2010", "from 2005-06-29 to 2005-06-30"),
            ("2000 2005-06-30", "2005-06-30 2010", None),
            ("2000 2005-06-30T12:00:00Z", "2005-06-30T12:00:00Z 2010", None),
            (
                "2000 2005-06-30T12:00:00Z",
                "2005-06-30T12:00:00+01:00 2010",
                "from 2005-06-30T12:00:00+01:00 to",
            ),
            ("2000 2010", "2005 2005", "from 2005 to 2005"),
            ("2000 on", "2005 on", "from 2005 on"),
            ("2000 ?", "2005 ?", None),
            ("2000 2010", "2005 ?", "from 2005, where"),
        ]:
            found = self.messages(jobs(first, second), ONE_JOB)
            self.assertEqual(
                [period in message for message in found], [True] if period else [], (first, second, found)
            )

    def test_three_that_began_in_one_year_overlap_by_its_end(self):
        data = jobs("2000 2005", "2000 2006", "2000 2007")
        self.assertEqual(
            self.messages(data, restriction("fl:maxAtOnce 2")),
            ["john has 3 values at once, and may have 2: c0, c1, c2, from 2000 to 2005."],
        )

    def test_relations_give_a_violation_only_where_the_overlap_is_certain(self):
        for facts, is_certain in [
            (":i time:intervalOverlaps :j .", True),
            (":i time:intervalMeets :j .", False),
            ("", False),
            (":i time:intervalDuring :k . :k time:intervalStarts :j .", True),
            (":i time:intervalStarts :k . :j time:intervalStarts :k .", True),
            (":i time:intervalFinishes :k . :j time:intervalFinishes :k .", True),
            (":i time:intervalDuring :k . :j time:intervalDuring :k .", False),
            (":i time:inside :t . :j time:inside :t .", True),
            (":i time:intervalIn :j .", True),
            (
                f":i time:intervalDuring {during('2001', '2002')} ."
                f":j fl:start {dated('2000')} ; fl:end {dated('2003')} .",
                True,
            ),
            (
                ":i time:hasBeginning :a ; time:hasEnd :b . :j time:hasBeginning :c ; time:hasEnd :d ."
                ":a time:before :d . :c time:before :b .",
                True,
            ),
        ]:
            expected = [
                "john has 2 values at once, and may have 1: c0, c1, where i and j overlap."
            ] * is_certain
            found = [
                message.replace("j and i", "i and j")
                for message in self.messages(jobs("i", "j") + facts, ONE_JOB)
            ]
            self.assertEqual(found, expected, facts)

    def test_allen_relations_may_be_stated_between_slices(self):
        data = """:a fl:timeSliceOf :john ; fl:interval :i ; :worksFor :acme ; time:intervalOverlaps :b .
                  :b fl:timeSliceOf :john ; fl:interval :j ; :worksFor :globex ."""
        self.assertEqual(len(self.results(SCHEMA + data, ONE_JOB)), 1)

    def test_a_slice_of_an_instant_holds_at_that_instant(self):
        data = jobs("2000-01-01T00:00:00Z 2001-01-01T00:00:00Z", "t") + ":t time:inXSDDateTime "
        self.assertEqual(len(self.results(data + dated("2000-01-01T00:00:00Z") + ".", ONE_JOB)), 1)
        self.assertEqual(len(self.results(data + dated("2001-01-01T00:00:00Z") + ".", ONE_JOB)), 0)

    def test_a_limit_of_forty_is_checked_as_readily_as_one(self):
        data = jobs(*(f"{1900 + n} {2000 + n}" for n in range(41)))
        self.assertEqual(len(self.results(data, restriction("fl:maxAtOnce 40"))), 1)
        self.assertEqual(len(self.results(data, restriction("fl:maxAtOnce 41"))), 0)


class Restrictions(FluentsTest):
    def test_one_company_twice_counts_once(self):
        data = holds("john", "worksFor", "acme", "2000", "2010") + holds(
            "john", "worksFor", "acme", "2005", "2015"
        )
        self.inferred(data, restriction("fl:maxAtOnce 1 ; fl:maxOverTime 1"))

    def test_over_time_counts_what_never_overlaps(self):
        data = jobs("2000 2001", "2005 2006")
        self.assertEqual(
            self.messages(data, restriction("fl:maxOverTime 1")),
            ["john has 2 values over time, and may have 1: c0, c1."],
        )
        self.assertEqual(
            self.messages(data, restriction("fl:minOverTime 3")),
            ["john has 2 values over time, and needs 3."],
        )

    def test_no_value_at_all_is_too_few(self):
        self.assertEqual(len(self.results("", restriction("fl:minOverTime 1 ; fl:minAtOnce 1"))), 2)

    def test_a_gap_is_too_few_only_within_a_lifetime(self):
        data, shapes = jobs("2000 2005", "2007 2012"), restriction("fl:minAtOnce 1")
        self.inferred(data, shapes)
        lifetime = f":john fl:lifetime {during('2001', '2011')} ."
        self.assertEqual(
            self.messages(data + lifetime, shapes), ["john has 0 values as of 2005, and needs 1 at once."]
        )
        self.inferred(jobs("2000 2005", "2005 2012") + lifetime, shapes)

    def test_two_that_leave_on_one_day_both_have_left_by_its_end(self):
        data = jobs("2000 2005-06-30", "2000 2005-06-30", "2000 2010")
        self.assertEqual(
            self.messages(data, restriction("fl:minAtOnce 2")),
            ["john has 1 values as of 2005-06-30, and needs 2 at once."],
        )

    def test_too_few_follows_from_relations_too(self):
        shapes = restriction("fl:minAtOnce 2")
        self.inferred(jobs("i", "j") + ":i time:intervalEquals :j .", shapes)
        self.assertEqual(
            self.messages(jobs("i", "j") + ":i time:intervalStarts :j .", shapes),
            ["john has 1 values at the end of i, and needs 2 at once."],
        )

    def test_value_restrictions_look_behind_the_slices(self):
        data = holds("john", "worksFor", "acme", "i") + holds("john", "worksFor", "uni", "j")
        data += ":acme a :Bank . :Bank rdfs:subClassOf :Company ."
        self.assertEqual(
            self.messages(data, restriction("fl:allValuesFrom :Company")),
            ["uni is a value at some time, but is not a Company."],
        )
        self.inferred(
            data + ":uni a :Company .",
            restriction("fl:allValuesFrom :Company ; fl:someValuesFrom :Bank ; fl:hasValue :uni"),
        )
        self.assertEqual(
            len(self.results(data, restriction("fl:someValuesFrom :School ; fl:hasValue :mit"))), 2
        )

    def test_literals_are_values(self):
        data = holds("john", "name", '"John"', "2000", "2010") + holds(
            "john", "name", '"Jack"', "2005", "2015"
        )
        self.assertIn(
            "'Jack', 'John'",
            self.messages(data, restriction("fl:maxAtOnce 1 ; fl:allValuesFrom xsd:string", ":name"))[0],
        )
        self.assertEqual(len(self.results(data + ":name a owl:FunctionalProperty .")), 1)
        data += holds("jack", "name", '"Jack"', "2008", "2020")
        self.assertIn(
            "both jack and john, from 2008 to 2015",
            self.messages(data + ":name a owl:InverseFunctionalProperty .")[0],
        )


class WrittenInOwl(FluentsTest):
    @staticmethod
    def employees(parts, on=":worksFor"):
        return f":Employee rdfs:subClassOf [ a owl:Restriction ; owl:onProperty {on} ; {parts} ] ."

    def test_a_cardinality_counts_at_once_unless_it_says_over_time(self):
        at_most_one = self.employees("owl:maxCardinality 1")
        self.assertEqual(
            self.messages(jobs("2000 2005", "2004 2010") + at_most_one),
            ["john has 2 values of worksFor at once, and may have 1: c0, c1, from 2004 to 2005."],
        )
        self.assertIn("worksFor", str(self.last_report["results"][0]["path"]))
        apart = jobs("2000 2005", "2006 2010")
        self.assertEqual(len(self.inferred(apart + at_most_one)), len(self.inferred(apart)))
        self.assertEqual(
            self.messages(apart + self.employees("owl:maxCardinality 1 ; a fl:OverTime")),
            ["john has 2 values of worksFor over time, and may have 1: c0, c1."],
        )

    def test_each_kind_of_restriction_agrees_with_its_parameter(self):
        pairs = [
            ("owl:minCardinality 2", "fl:minAtOnce 2"),
            ('owl:cardinality "1"^^xsd:nonNegativeInteger', "fl:minAtOnce 1 ; fl:maxAtOnce 1"),
            ("owl:minCardinality 2 ; a fl:OverTime", "fl:minOverTime 2"),
            ("owl:maxQualifiedCardinality 0 ; owl:onClass :Bank", "fl:maxAtOnce 0 ; fl:ofClass :Bank"),
            ("owl:minQualifiedCardinality 1 ; owl:onClass :Bank", "fl:minAtOnce 1 ; fl:ofClass :Bank"),
            ("owl:someValuesFrom :Bank", "fl:someValuesFrom :Bank"),
            ("owl:allValuesFrom :Bank", "fl:allValuesFrom :Bank"),
            ("owl:hasValue :c1", "fl:hasValue :c1"),
        ]
        histories = [
            jobs("2000 2005"),
            jobs("2000 2005") + ":c0 a :Bank .",
            jobs("2000 2005", "2000 2005") + ":c1 a :Bank .",
        ]
        for owl, parameters in pairs:
            counts = [len(self.results(data + self.employees(owl))) for data in histories]
            expected = [len(self.results(data, restriction(parameters))) for data in histories]
            self.assertEqual(counts, expected, owl)
            self.assertEqual({count > 0 for count in counts}, {True, False}, owl)

    def test_a_restriction_reaches_instances_through_the_class_hierarchy(self):
        data = jobs("2000 2005", "2004 2010")
        rule = "[ owl:onProperty :worksFor ; owl:maxCardinality 1 ]"
        for schema in (
            f":john a {rule} .",
            f""":Employee rdfs:subClassOf :Worker . :Worker owl:equivalentClass [
                owl:intersectionOf (:Person {rule}) ] .""",
        ):
            self.assertEqual([focus for focus, _ in self.results(data + schema)], ["john"], schema)
        self.inferred(data + f":Robot rdfs:subClassOf {rule} .")

    def test_an_inverse_is_restricted_from_the_other_side(self):
        data = (
            SCHEMA
            + holds("ann", "worksFor", "acme", "2000", "2005")
            + holds("bob", "worksFor", "acme", "2004", "2009")
        )
        for on in ("[ owl:inverseOf :worksFor ]", ":employs"):
            schema = f""":employs owl:inverseOf :worksFor .
                :Company rdfs:subClassOf [ owl:onProperty {on} ; owl:maxCardinality 1 ] ."""
            ((focus, message),) = self.results(data + schema)
            self.assertEqual(focus, "acme")
            self.assertIn("ann, bob", message)

    def test_classes_may_be_those_of_slices_as_the_paper_adjusts_them(self):
        schema = """:tsTimeSliceOf owl:equivalentProperty fl:timeSliceOf .
            :worksFor rdfs:domain :EmployeeSlice .
            :EmployeeSlice owl:equivalentClass [ owl:onProperty :tsTimeSliceOf ;
                owl:someValuesFrom :Employee ] ;
              rdfs:subClassOf [ owl:onProperty :worksFor ;
                owl:allValuesFrom [ owl:onProperty :tsTimeSliceOf ; owl:allValuesFrom :Company ] ] ."""
        data = schema + holds("john", "worksFor", "acme", "i")
        self.assertEqual(
            self.results(data), [("john", "acme is a value of worksFor at some time, but is not a Company.")]
        )
        self.assertIn(("john", "type", "Employee"), self.inferred(data + ":acme a :Company ."))

    def test_a_class_that_cannot_be_checked_is_reported_as_unchecked(self):
        data = jobs("2000 2005")
        self.inferred(data + self.employees("owl:allValuesFrom [ owl:unionOf (:Company :School) ]"))
        self.assertFalse(self.last_report.get("unchecked"))
        self.inferred(data + self.employees("owl:allValuesFrom [ owl:complementOf :School ]"))
        self.assertIn("unread-data", str(self.last_report["unchecked"]))

    def test_a_restriction_on_what_is_no_fluent_is_left_alone(self):
        self.inferred(jobs("2000 2005") + self.employees("owl:minCardinality 1", ":birthplace"))


class OtherWords(FluentsTest):
    def test_has_time_gives_the_interval_of_a_slice_or_a_relation(self):
        for form in Representations.FORMS.values():
            data = SCHEMA + "".join(
                form.replace("fl:interval {time}", "time:hasTime {time}").format(
                    company=name, time=during(*time)
                )
                for name, time in (("a", ("2000", "2005")), ("b", ("2004", "2009")))
            )
            self.assertEqual(len(self.results(data, ONE_JOB)), 1, form)

    def test_a_chain_of_events_with_times_is_no_relation(self):
        data = ":a :causes :b ; time:hasTime :i . :b :causes :c ; time:hasTime :j ."
        self.assertEqual(self.inferred(data), set())

    def test_the_names_of_one_entity_count_once_and_share_their_slices(self):
        data = jobs("2000 2005", "2004 2010") + ":worksFor a owl:FunctionalProperty ."
        self.inferred(data + ":c0 owl:sameAs :acme . :c1 owl:sameAs :acme .", ONE_JOB)
        data = jobs("2000 2005") + holds("jack", "worksFor", "globex", "2004", "2010")
        for focus in (":john", ":jack"):
            shapes = restriction("fl:maxAtOnce 1", focus=focus)
            self.assertEqual(len(self.results(data + ":jack owl:sameAs :john .", shapes)), 1)

    def test_a_time_without_a_zone_may_be_in_any(self):
        for second, count in (
            ("2005-06-30T11:00:00", 1),
            ("2005-06-30T11:00:00Z", 0),
            ("2005-06-29T11:00:00Z", 1),
        ):
            data = jobs("2000 2005-06-30T12:00:00", f"{second} 2010", "2020-01-01T00:00:00Z 2021")
            self.assertEqual(len(self.results(data, ONE_JOB)), count, second)

    def test_durations_alone_can_force_an_overlap(self):
        data = (
            jobs("i", "j")
            + """:i time:intervalStarts :all ; time:hasXSDDuration "P3D"^^xsd:duration .
            :j time:intervalFinishes :all ; time:hasXSDDuration "P3D"^^xsd:duration .
                :all time:hasXSDDuration """
        )
        self.assertEqual(len(self.results(data + '"P5D"^^xsd:duration .', ONE_JOB)), 1)
        self.inferred(data + '"P6D"^^xsd:duration .', ONE_JOB)

    def test_an_infinite_end_outlasts_every_date(self):
        data = jobs("i", "2005 2006") + f":i fl:start {dated('2000')} ; time:hasEnd [ a time:plusInfinite ] ."
        self.assertEqual(len(self.results(data, ONE_JOB)), 1)

    def test_a_number_restated_in_another_spelling_is_one_value(self):
        data = "".join(
            f":john :salary [ fl:interval :i ; :salary {number} ] ." for number in ("5", "05", "5.00")
        )
        self.inferred(data, restriction("fl:maxAtOnce 1 ; fl:maxOverTime 1 ; fl:hasValue 5.0", ":salary"))

    def test_a_chain_is_explained_by_statements_that_force_it(self):
        data = ":in a owl:TransitiveProperty, owl:IrreflexiveProperty .\n"
        data += holds("a", "in", "b", "2000", "2010") + holds("b", "in", "a", "2004", "2006")
        self.results(data, "", "--explain")
        asserted = " ".join(
            each["text"] for each in self.last_report["results"][0]["explanation"]["asserted"]
        )
        for word in ("TransitiveProperty", "2000", "2010", "2004", "2006"):
            self.assertIn(word, asserted)

    def test_a_number_is_of_its_datatype(self):
        data = ":john :salary [ fl:interval :i ; :salary 5 ] ."
        for datatype, count in (("xsd:integer", 0), ("xsd:decimal", 0), ("xsd:string", 1)):
            self.assertEqual(
                len(self.results(data, restriction(f"fl:someValuesFrom {datatype}", ":salary"))), count
            )

    def test_blank_values_and_intervals_go_by_the_names_near_them(self):
        data = (
            SCHEMA
            + """:john :worksFor [ fl:interval _:i ; :worksFor [ rdfs:label "Acme" ] ],
            [ fl:interval [ time:intervalDuring _:i ] ; :worksFor _:firm ] . :ann :owns _:firm ."""
        )
        (message,) = self.messages(data, ONE_JOB)
        self.assertIn(
            ': "Acme", the owns of ann, where the time with "Acme" and the time with the owns of ann', message
        )


class Axioms(FluentsTest):
    def test_each_axiom_that_forbids_names_the_parties_and_the_period(self):
        for axiom, second, message in [
            (
                ":p a owl:FunctionalProperty .",
                "a p c",
                "a has two values for the functional p at once, b and c",
            ),
            (
                ":p a owl:InverseFunctionalProperty .",
                "c p b",
                "b is the inverse functional p of both a and c",
            ),
            (":p a owl:AsymmetricProperty .", "b p a", "a and b have the asymmetric p to each other"),
            (":p owl:propertyDisjointWith :q .", "a q b", "a has b for the disjoint p and q"),
        ]:
            data = axiom + holds("a", "p", "b", "2000", "2010")
            self.assertEqual(
                self.messages(data + holds(*second.split(), "2005", "2015")),
                [message + ", from 2005 to 2010."],
            )
            self.inferred(data + holds(*second.split(), "2011", "2015"))

    def test_two_slices_of_one_entity_break_irreflexivity(self):
        data = ":p a owl:IrreflexiveProperty ." + holds("a", "p", "a", "2000", "2010")
        self.assertEqual(self.messages(data), ["a has the irreflexive p to itself, from 2000 to 2010."])

    def test_transitivity_holds_for_the_certain_common_part(self):
        data = ":in a owl:TransitiveProperty ." + holds("chair", "in", "office", "2002", "2010")
        for period, expected in [
            (("1990", "2015"), {"2002", "2010"}),
            (("2002", "2005"), {"2003-01-01T00:00:00Z", "2005"}),
            (("2011", "2015"), set()),
        ]:
            inferred = self.inferred(data + holds("office", "in", "building", *period))
            found = {
                o.replace("2002-12-31T24", "2003-01-01T00") for _, p, o in inferred if p in ("start", "end")
            }
            self.assertEqual(found, expected)

    def test_transitivity_ends_on_a_cycle_of_undated_intervals(self):
        data = ":p a owl:TransitiveProperty, owl:SymmetricProperty . :i time:intervalOverlaps :j ."
        inferred = self.inferred(
            data + holds("a", "p", "b", "i") + holds("b", "p", "c", "j"),
            restriction("fl:hasValue :c", ":p", ":a"),
        )
        self.assertEqual(
            {(p, o) for _, p, o in inferred if p.endswith("With")} & {("startsWith", "j"), ("endsWith", "i")},
            {("startsWith", "j"), ("endsWith", "i")},
        )
