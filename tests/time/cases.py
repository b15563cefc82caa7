"""Cases for the rest of OWL-Time: Turtle, and the shapes of builtin:time that must report it, if any."""

PROPERTIES = {
    "dateTimeStamp": "inXSDDateTimeStamp",
    "dateTime": "inXSDDateTime",
    "date": "inXSDDate",
    "gYearMonth": "inXSDgYearMonth",
    "gYear": "inXSDgYear",
}
UNIX = "<http://dbpedia.org/resource/Unix_time>"
GEOLOGIC = "<http://www.opengis.net/def/crs/OGC/0/ChronometricGeologicTime>"
UTC = "time:timeZone <http://dbpedia.org/resource/Coordinated_Universal_Time>"


def position(text):
    """The property and value that say this: Turtle as it stands, or a date whose form gives its type."""
    if text.startswith("time:"):
        return text
    zoned = text.endswith("Z") or text[-6:-5] in ("+", "-")
    if "T" in text:
        datatype = "dateTimeStamp" if zoned else "dateTime"
    else:
        bare = text[:-6] if ":" in text else text
        datatype = ("gYear", "gYearMonth", "date")[bare[1:].count("-")]
    return f'time:{PROPERTIES[datatype]} "{text}"^^xsd:{datatype}'


def fields(year, *rest, more=""):
    forms = ['time:month "--{:02}"^^xsd:gMonth', 'time:day "---{:02}"^^xsd:gDay']
    forms += ["time:hour {}", "time:minute {}", "time:second {}"]
    given = [f'time:year "{year}"^^xsd:gYear', *map(str.format, forms, rest), more]
    return f"[ {' ; '.join(given)} ]"


def described(*values, more=""):
    return "time:inDateTime " + fields(*values, more=more)


def at(number, system=UNIX):
    return f"time:inTimePosition [ time:hasTRS {system} ; time:numericPosition {number} ]"


def before(first, second):
    return f":a time:before :b . :a {position(first)} . :b {position(second)} ."


def both(first, second):
    return f":a {position(first)} ; {position(second)} ."


def lasting(duration):
    return duration if duration.startswith("time:") else f'time:hasXSDDuration "{duration}"^^xsd:duration'


def lasts(beginning, duration, end):
    ends = f"time:hasBeginning [ {position(beginning)} ] ; time:hasEnd [ {position(end)} ]"
    return f":a {ends} ; {lasting(duration)} ."


def units(number, unit):
    return f"time:hasDuration [ time:numericDuration {number} ; time:unitType time:unit{unit} ]"


NOON = "2024-06-15T12:00:00Z"
ZONE, ORDER, SAME, TWO = "TimeZoneValue", "DateOrder", "SameDate", "TwoDates"
LONG, SHORT = "DurationTooLong", "DurationTooShort"

DATES = [
    (before(NOON, "2024-06-15T12:00:00.001Z"),),
    (before("2024-06-15T12:00:00.0011Z", "2024-06-15T12:00:00.001Z"), ORDER),
    (before(NOON, "2024-06-15T17:30:00.000+05:30"), SAME),
    (before("2024-06-15T24:00:00Z", "2024-06-16T00:00:00Z"), SAME),
    (both(NOON, "2024-06-15T07:00:00-05:00"),),
    (both(NOON, "2024-06-15T12:00:00-05:00"), TWO),
    # Spans hold their first instant, and not that of the next.
    (before("2024-06-15Z", "2024-06-15Z"),),
    (before("2024-06-16Z", "2024-06-15Z"), ORDER),
    (before("2024-06-15Z", "2024-06-15T00:00:00Z"), SAME),
    (both("2024-06-15Z", "2024-06-15T00:00:00Z"),),
    (both("2024-06-15Z", "2024-06-16T00:00:00Z"), TWO),
    (both("2024-06-15-05:00", "2024-06-16T04:59:59Z"),),
    (both("2024-02Z", "2024-02-29T23:59:59.9Z"),),
    (both("2024-02Z", "2024-03-01Z"), TWO),
    (both("2024-05:00", "2025-01-01T04:00:00Z"),),
    (both("2024Z", "2025-01-01T04:00:00Z"), TWO),
    (before(NOON, "2024Z") + " :b time:before :c . :c " + position("2024-03Z") + " .", ORDER),
    # With no time zone: exact among themselves, and 14 hours either way against UTC.
    (before("2024-06-16", "2024-06-15"), ORDER),
    (before("2025", "2024-12"), ORDER),
    (before("2024-12", "2024"),),
    (before("2024-06-16T01:59:59", NOON), ZONE),
    (before("2024-06-16T02:00:01", NOON), ZONE, ORDER),
    (before(NOON, "2024-06-14T22:00:01"), ZONE),
    (before(NOON, "2024-06-14T21:59:59"), ZONE, ORDER),
    (before("2024-06-15T10:00:00", "2024-06-15T09:00:00"), ZONE, ZONE, ORDER),
    (before("2024-06-16", NOON),),
    (before("2024-06-17", NOON), ORDER),
]

FAR_YEARS = [
    (before("-0044-03-15", "0014-08-19"),),
    (before("-0043", "-0044"), ORDER),
    (before("0000-01", "-0001-12"), ORDER),
    (both("0000-02-29Z", "0000-02Z"),),
    (before("9999-12-31T23:59:59Z", "10000-01-01T00:00:00Z"),),
    (before("10000-01-01T00:00:00Z", "9999-12-31T23:59:59Z"), ORDER),
    (before("-4540000000", "-66000000"),),
    (before("-66000000", "-4540000000"), ORDER),
    (lasts("-0001-12-31T00:00:00Z", "P367D", "0001-01-01T00:00:00Z"),),
    (lasts("-0001-12-31T00:00:00Z", "P366D", "0001-01-01T00:00:00Z"), SHORT),
    (lasts("12000-02-01T00:00:00Z", "P1M", "12000-03-01T00:00:00Z"),),
]

BAD_VALUES = [
    (':a time:inXSDDateTimeStamp "2024-06-15T12:00:00"^^xsd:dateTimeStamp .', "DateTimeStampValue", ZONE),
    (':a time:inXSDDateTime "noon+01:00"^^xsd:dateTime .', "DateTimeValue"),
    (':a time:inXSDDate "2023-02-29"^^xsd:date .', "DateValue"),
    (':a time:inXSDgYearMonth "2023-13"^^xsd:gYearMonth .', "GYearMonthValue"),
    (":a time:inXSDgYear 1999 .", "GYearValue"),
    (':a time:hasXSDDuration "3 days" .', "DurationValue"),
    (':a time:hasBeginning "2021-01-01"^^xsd:date .', "ResourceValue"),
    (":a " + at('"soon"') + " .", "NumberValue"),
    (":system tm:direction tm:sideways .", "Direction"),
]

FIELDS = "DescriptionFields"
DESCRIPTIONS = [
    (both(described(2024, 6, 15, 12, 0, more=UTC), "2024-06-15T12:00:59Z"),),
    (both(described(2024, 6, 15, 12, 0, more=UTC), "2024-06-15T12:01:00Z"), TWO),
    (both(described(2024, 6, 15, 12, 0, 1, more=UTC), "2024-06-15T12:00:01.5Z"),),
    (both(described(2024, 6, 15, 12, 0, 1.25, more=UTC), "2024-06-15T12:00:01.5Z"), TWO),
    (both(described(2024, 6, 15, 1), NOON),),
    (both(described(2024, 6, 13), NOON), TWO),
    (both(described(2024, 6, 14), "2024-06-15"), TWO),
    (both(described(2023), NOON), TWO),
    (both(described(2024, 1, 1, more="time:unitType time:unitYear"), NOON),),
    (both(described(2024, more="time:hour 3"), NOON),),
    (both(described(2024, more="time:dayOfYear 167"), "2024-06-15"),),
    (both(described(2024, more="time:dayOfYear 166"), "2024-06-15"), TWO),
    (both(described(2024, more="time:monthOfYear <http://www.w3.org/ns/time/gregorian/June>"), NOON),),
    (both(described(2024, more="time:monthOfYear <http://www.w3.org/ns/time/gregorian#May>"), NOON), TWO),
    (both(described(2025, more="time:week 1"), "2024-12-30"),),
    (both(described(5784, 3, 9, more="time:hasTRS <http://dbpedia.org/resource/Hebrew_calendar>"), NOON),),
    (
        both(
            described(2024, 6, 15, 7, more="time:timeZone <https://www.timeanddate.com/time/zones/est>"), NOON
        ),
    ),
    (
        both(
            described(2024, 6, 15, 7, more="time:timeZone <https://www.timeanddate.com/time/zones/edt>"), NOON
        ),
        TWO,
    ),
    (
        both(
            described(
                2024,
                6,
                15,
                17,
                30,
                more='time:timeZone [ <http://www.w3.org/2006/timezone#GMToffset> "+5:30" ]',
            ),
            NOON,
        ),
    ),
    (
        both(
            described(
                2024,
                6,
                15,
                17,
                30,
                more='time:timeZone [ <http://www.w3.org/2006/timezone#GMToffset> "-5:30" ]',
            ),
            NOON,
        ),
        TWO,
    ),
    (
        before(
            described(2024, 6, 15, 9, more="time:timeZone :east"),
            described(2024, 6, 15, 7, more="time:timeZone :west"),
        ),
    ),
    (
        before(
            described(2024, 6, 15, 9, more="time:timeZone :east"),
            described(2024, 6, 15, 7, more="time:timeZone :east"),
        ),
        ORDER,
    ),
    (":a " + described(2024, 2, 29, more="time:dayOfWeek time:Thursday ; time:dayOfYear 60") + " .",),
    (":a " + described(1900, 3, 1, more="time:dayOfWeek time:Thursday ; time:dayOfYear 60") + " .",),
    (":a " + described(2024, 2, 29, more="time:dayOfWeek time:Friday") + " .", FIELDS),
    (":a " + described(2024, 3, 1, more="time:dayOfYear 60") + " .", FIELDS),
    (":a " + described(2023, 2, 29) + " .", FIELDS),
    (":a " + described(2023, 2, 28, 25) + " .", FIELDS),
    (
        ":a " + described(2023, 2, more="time:monthOfYear <http://www.w3.org/ns/time/gregorian/May>") + " .",
        FIELDS,
    ),
    (f":a time:hasDateTimeDescription {fields(2024, 2)} ; {lasting('P29D')} .",),
    (f":a time:hasDateTimeDescription {fields(2024, 2, more='time:week 6')} ; {lasting('P7D')} .",),
    (f":a time:hasDateTimeDescription {fields(2024, 2)} ; {lasting('P28D')} .", SHORT),
    (
        f":a time:hasDateTimeDescription {fields(2024, 12)} ;"
        f" time:intervalMeets [ time:hasDateTimeDescription {fields(2025)} ] .",
    ),
    (
        f":a time:hasDateTimeDescription {fields(2024, 11)} ; time:intervalMeets :b ."
        f" :b time:hasDateTimeDescription {fields(2025)} .",
        ORDER,
    ),
]

FORWARD, BACKWARD = ":days tm:direction tm:forward . ", ":bp tm:direction tm:backward . "
POSITIONS = [
    (both(at(1718452800), NOON),),
    (both(at('"1718452800"^^time:Number'), NOON),),
    (both(at("1.7184528e9"), NOON),),
    (both(at(1718452800.5), NOON), TWO),
    (both(at(-86400), "1969-12-31T00:00:00Z"),),
    (before(at(5), at("5.0")), SAME),
    (BACKWARD + before(at(9000, ":bp"), at(4000, ":bp")),),
    (BACKWARD + before(at(4000, ":bp"), at(9000, ":bp")), ORDER),
    (BACKWARD + before(at(0, ":bp"), at("0.0", ":bp")), SAME),
    (FORWARD + before(at(9000, ":days"), at(4000, ":days")), ORDER),
    (before(at(66, GEOLOGIC), at(252.17, GEOLOGIC)), ORDER),
    (before(at(1, ":unknown"), at(2, ":unknown")),),
    (before(at(2, ":unknown"), at(1, ":unknown")),),
    (FORWARD + BACKWARD + before(at(9000, ":days"), at(4000, ":bp")),),
    (FORWARD + before(at(9000, ":days"), at(4000)),),
    (FORWARD + before(at(9, ":days"), NOON) + " :b time:before :c . :c " + at(8, ":days") + " .", ORDER),
    (FORWARD + lasts(at(1, ":days"), "P1D", at(2, ":days")),),
]

JANUARY = lasts("2024-01-01T00:00:00Z", "P31D", "2024-02-01T00:00:00Z")
FEBRUARY = f"{JANUARY} :a time:intervalMeets :b . :b {lasting('P1M')}"
DURATIONS = [
    (lasts("2024-01-01T00:00:00Z", "P10DT0H0M", "2025-01-01T00:00:00Z"), SHORT),
    (lasts("2024-01-01T00:00:00Z", "P1Y", "2025-01-01T00:00:00Z"),),
    (lasts("2024-01-01T00:00:00Z", "P365D", "2025-01-01T00:00:00Z"), SHORT),
    (lasts("2023-01-01T00:00:00Z", "P366D", "2024-01-01T00:00:00Z"), LONG),
    (lasts("2024-01-31T00:00:00Z", "P1M", "2024-02-29T00:00:00Z"),),
    (lasts("2024-01-31T00:00:00Z", "P1M", "2024-03-01T00:00:00Z"), SHORT),
    (lasts("2024-03-01T00:00:00+01:00", "P1M", "2024-03-31T23:00:00Z"),),
    (lasts(NOON, "P1Y2M3DT4H5M6.5S", "2025-08-18T16:05:06.5Z"),),
    (lasts(NOON, "P1Y2M3DT4H5M6.5S", "2025-08-18T16:05:06Z"), LONG),
    (lasts("2024-01-01Z", "P9DT23H", "2024-01-10Z"),),
    (lasts("2024-01-01Z", "P10D", "2024-01-10Z"), LONG),
    (lasts("2024-01-01Z", "P8D", "2024-01-10Z"), SHORT),
    (lasts("2006-01-01", "P3M", "2006-03-31"),),
    (lasts("2006-01-01", "P3M", "2006-03-30"), LONG),
    (lasts("2020", "P3Y", "2023"),),
    (lasts("2020", "P1Y", "2023"), SHORT),
    (lasts("2024-01", "P1M", "2024-02"),),
    (lasts("2024-01", "P1M", "2024-04"), SHORT),
    (lasts(at(0), units(1.5, "Hour"), at(5400)),),
    (lasts(at(0), units(1, "Week"), at(5400)), LONG),
    (lasts("1900-01-01Z", units(1, "Century"), "2000-01-01Z"),),
    (lasts("1900-01-01Z", units(9, "Decade"), "2000-01-01Z"), SHORT),
    (lasts(NOON, "time:hasDurationDescription [ time:months 1 ; time:weeks 1 ]", "2024-07-22T12:00:00Z"),),
    (
        lasts(NOON, "time:hasDurationDescription [ time:months 1 ; time:days 6 ]", "2024-07-22T12:00:00Z"),
        SHORT,
    ),
    (lasts(NOON, 'time:hasDurationDescription [ time:days "2"^^time:Number ]', "2024-06-16T12:00:00Z"), LONG),
    (lasts(NOON, "time:hasDurationDescription [ time:days 1 ; time:hasTRS :mars ]", "2024-06-16T12:39:35Z"),),
    (lasts(NOON, "time:hasDuration [ time:numericDuration 2 ; time:unitType :shift ]", "2024-06-16Z"),),
    # Ends that are dated only through relations
    (f"{FEBRUARY} ; time:hasEnd [ {position('2024-03-01Z')} ] .",),
    (
        f"{FEBRUARY} ; time:hasEnd [ {position('2024-03-02Z')} ] .",
        SHORT,
    ),
    (f"{JANUARY} :b time:intervalDuring :a ; {lasting('P5M')} .", LONG),
    (f":a {lasting('P1D')} ; {units(24, 'Hour')} .",),
    (f":a {lasting('P1D')} ; {units(25, 'Hour')} .", "TwoDurations"),
    (f":a {lasting('P1M')} ; {units(30, 'Day')} .",),
    (f":a {lasting('P1M')} ; {units(32, 'Day')} .", "TwoDurations"),
    (f":a {lasting('-P1D')} .", "NegativeDuration"),
    (f":a a time:Instant ; {lasting('PT0S')} .",),
    (f":a a time:Instant ; {lasting('PT1S')} .", "Cycle"),
    (f":a a time:ProperInterval ; {lasting('PT0S')} .", "Cycle"),
]

VOCABULARY = [
    (":precedes rdfs:subPropertyOf time:before . :a :precedes :b .",),
    (":p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf time:before . :a :p :b . :b :q :a .", "Cycle"),
    (":p owl:equivalentProperty time:intervalMeets . :a :p :b . :b :p :a .", "Cycle"),
    (":p owl:inverseOf time:before . :a :p :b ; time:before :b .", "Cycle"),
    (":p owl:inverseOf :q . :q rdfs:subPropertyOf time:before . :a :p :b ; :q :b .", "Cycle"),
    (":p owl:inverseOf :q . :q rdfs:subPropertyOf time:before . :a :p :b . :b :q :a .",),
    ("time:before rdfs:subPropertyOf :near . :a :near :b . :b :near :a .",),
    (f':on rdfs:subPropertyOf time:inXSDDate . :a :on "2020-01-01"^^xsd:date ; {position(NOON)} .', TWO),
    (
        ":Tick rdfs:subClassOf :Event . :Event rdfs:subClassOf time:Instant . :a a :Tick ; time:inside :b .",
        "Cycle",
    ),
    (f":Era rdfs:subClassOf time:ProperInterval . :a a :Era ; {position(NOON)} .", "Cycle"),
    (":a a time:DateTimeInterval ; time:hasBeginning :t ; time:hasEnd :t .", "Cycle"),
    (":Stretch rdfs:subClassOf time:Interval . :a a :Stretch ; time:hasBeginning :t ; time:hasEnd :t .",),
]

WAR = (
    f":a time:hasTime [ time:hasBeginning [ {position('1939')} ] ] . :b time:hasTime [ {position('1919')} ] ."
)
TWICE = f":a time:hasTime [ {position('1919')} ], [ {position('1920')} ] ."
OTHER_TERMS = [
    (f"{WAR} :a time:after :b .",),
    (f"{WAR} :a time:before :b .", ORDER),
    (f"{WAR} :c owl:sameAs :a ; time:before :b .", ORDER),
    (TWICE,),
    (":a time:before :b ; time:hasDurationDescription :d ; time:hasTime :d . :b time:hasTime :d .",),
    (":a time:hasBeginning :t ; time:hasEnd :u ; time:hasTime :t, :u . :t time:before :u .",),
    (f"{TWICE} :a owl:sameAs :b .",),
    (f":a {position('1809')} ; owl:sameAs :b . :c owl:sameAs :b ; {position('1810')} .", ORDER),
    (":a time:hasDuration :d ; a time:Instant . :d owl:sameAs [ time:days 1 ] .", "Cycle"),
    (":a time:equals :b ; a time:Instant .",),
    (":a time:equals :b ; time:before :b .", "Cycle"),
    (":a time:hasInside :b ; time:hasBeginning :b .",),
    (":a time:hasInside :b ; time:equals :b .", "InButEqual"),
    (":a time:notDisjoint :b ; time:intervalMeets :b .",),
    (":a time:notDisjoint :b ; time:after :b .", "Cycle"),
    (":a time:disjoint :b ; a time:Instant . :b a time:Instant .",),
    (":a time:disjoint :b ; time:hasEnd :b .", "Cycle"),
    (':p rdfs:subPropertyOf tm:startDate . :a :p "2024" ; tm:endDate "2023-12-31"^^xsd:date .', ORDER),
    (':a <urn:libshacl:allen#start> "2024" ; <urn:libshacl:fluents#end> "2023" .', ORDER),
    (":a <urn:libshacl:allen#sameTimeAs> :b ; time:before :b .", "Cycle"),
    (':a tm:date "2023-02-29" .', "ReadableDate"),
    (':a tm:endDate "2023-02-28T24:00:00Z" .',),
    (":a " + described(2023, more="time:dayOfYear 366") + " .", FIELDS),
    (
        ":a "
        + described(
            2023, more='time:monthOfYear <http://www.w3.org/ns/time/gregorian/April> ; time:day "---31"'
        )
        + " .",
        FIELDS,
    ),
]

ENDLESS = ":m a time:minusInfinite . :p a time:plusInfinite . "
INFINITE = [
    (f"{ENDLESS} :a time:hasBeginning :m ; time:hasEnd :p ; time:inside [ {position(NOON)} ] .",),
    (f"{ENDLESS} :m time:before :p, :a . :a time:before :p .",),
    (f"{ENDLESS} :a time:before :m .", "Infinity"),
    (f"{ENDLESS} :a time:hasEnd :p ; time:intervalMeets :b .", "Infinity"),
    (f"{ENDLESS} :a time:hasEnd :m .", "Infinity"),
    (f"{ENDLESS} :a time:hasBeginning :p .", "Infinity"),
    (f"{ENDLESS} :m {position(NOON)} .", "Infinity"),
    (f"{ENDLESS} :a time:hasBeginning :m ; {lasting('P1D')} .", "Infinity"),
    (f"{ENDLESS} :a time:hasBeginning :m ; time:intervalDuring :b .", "Infinity"),
    (f"{ENDLESS} :a time:hasBeginning :m ; time:hasEnd :p ; time:intervalIn :b .", "InButEqual"),
    (":m a time:minusInfinite, time:plusInfinite .", "Infinity"),
    (":a time:after time:plusInfinite .", "Infinity"),
]

SUM = "DurationSum"
THREE = f":a {lasting('P3D')} ; time:intervalMeets :b . :b {lasting('P3D')} ."
WHOLE = f"{THREE} :w time:intervalStartedBy :a ; time:intervalFinishedBy :b ;"
ZONES = both("2024-02-29T23:30:00-05:00", "2024-03-01T04:30:00Z").replace(
    ":a", ":a time:hasBeginning :t . :t", 1
)
SUMS = [
    (f"{WHOLE} {lasting('P6D')} .",),
    (f"{WHOLE} {lasting('P5D')} .", SUM),
    (f"{WHOLE} {lasting('P6DT0.000000001S')} .", SUM),
    (f'{THREE} :a tm:startDate "2024-01-01" . :b tm:endDate "2024-01-06" .',),
    (f'{THREE} :a tm:startDate "2024-01-01" . :b tm:endDate "2024-01-05" .', SUM),
    (f'{THREE} :a tm:startDate "2024-01-01" . :b tm:endDate "2024-01-08" .', SUM),
    (f'{THREE} :a tm:startDate "2024-01-01Z" . :b tm:endDate "2024-01-06Z" .', SUM),
    (f":a {lasting('P1M')} ; time:intervalDuring :b . :b {lasting('P29D')} .",),
    (f":a {lasting('P1M')} ; time:intervalDuring :b . :b {lasting('P28D')} .", SUM),
    (f":a {lasting('P10Y')} ; time:intervalDuring :b . :b {lasting('P1D')} .", SUM),
    (f":a {lasting('P1D')} ; time:intervalIn :b . :b {lasting('PT24H')} .", "InButEqual"),
    (
        f":a {lasting('P2D')} ; time:intervalIn :w ; time:disjoint :b . :b {lasting('P2D')} ;"
        f" time:intervalIn :w . :w {lasting('P4D')} .",
        "Cycle",
    ),
    (lasts(at(201, GEOLOGIC), units(56_000_000, "Year"), at(145, GEOLOGIC)),),
    (lasts(at(201, GEOLOGIC), units(56, "Year"), at(145, GEOLOGIC)), SUM),
    # One beginning, written in two zones
    (f"{ZONES} :a {lasting('P1M')} ; time:hasEnd [ {position('2024-03-29T23:30:00-05:00')} ] .",),
    (f"{ZONES} :a {lasting('P1M')} ; time:hasEnd [ {position('2024-04-01T04:30:00Z')} ] .",),
    (f"{ZONES} :a {lasting('P1M')} ; time:hasEnd [ {position('2024-03-29T04:30:00Z')} ] .", LONG),
    # A coarser date beside the exact one
    (lasts("2024-01-31T00:00:00Z", "P1M", "2024-03-01T00:00:00Z") + ' :a tm:startDate "2024-01" .', SHORT),
]

GROUPS = {
    "dates": DATES,
    "far years": FAR_YEARS,
    "bad values": BAD_VALUES,
    "descriptions": DESCRIPTIONS,
    "positions": POSITIONS,
    "durations": DURATIONS,
    "vocabularies": VOCABULARY,
    "other terms": OTHER_TERMS,
    "infinite instants": INFINITE,
    "sums": SUMS,
}
