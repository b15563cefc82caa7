/* Random joins of two sets of nodes by keys and by order, in each of the frames that people write them in. */
#include "random_text.h"

enum { JOINED_NODES = 9 };

typedef struct {
  char letter;
  const char *forms[24];
} production;

/* A capital after % stands for one form of its production. The row binds ?h, ?a and ?b of %X, and the other
 * side ?c, ?d and ?e of ?y. The values of ?e all differ in ORDER BY, so that extremes have one spelling. */
static const production productions[] = {
    {'R',
     {"%X :hub ?h ; :from ?a ; :to ?b .", "{ %X :hub ?h ; :from ?a } { %X :to ?b }",
      "%X :hub ?h ; :from ?a OPTIONAL { %X :to ?b }", "%X :hub ?h ; :from ?a BIND (?a + 1 AS ?b)"}},
    {'O',
     {"%E ?y :from ?c ; :to ?d ; :rank ?e . %M", "{ %E ?y :from ?c ; :to ?d ; :rank ?e } %M",
      "%E ?y :from ?c ; :rank ?e OPTIONAL { ?y :to ?d } %M",
      "%E ?y :from ?c ; :rank ?e BIND (?c + 1 AS ?d) %M",
      "{ ?y :from ?c ; :rank ?e ; :to ?d BIND (?c + 1 AS ?b) }",
      "%E ?y :rank ?e ; :to ?d { ?y :from ?c } UNION { ?y :to ?c }",
      "{ SELECT ?y ?c ?d ?e { ?y :from ?c ; :to ?d ; :rank ?e } }"}},
    {'E',
     {"", "?y :hub ?h .", "?y :hub ?h .", "?y :next+ ?h .", "?h :next* ?y .", "?y ?p ?h .",
      "%X :next+ ?y ."}},
    {'M',
     {"", "", "", "?y :from ?a .", "?y :to ?b .", "?y :hub :n0 .", "?y :next ?z .", "FILTER (?c < ?d)",
      "FILTER NOT EXISTS { ?y :next ?y2 . ?y2 :hub ?h }", "MINUS { ?y :hub :n1 }",
      "?y :next* ?z . ?z :hub :n0 .", "FILTER EXISTS { ?y :to ?a }", "FILTER NOT EXISTS { ?y :to ?a }",
      "?y :next* ?z FILTER (?z != ?y) FILTER NOT EXISTS { ?z :to ?none }",
      "?y :next+ ?z MINUS { ?z :hub :n0 }"}},
    {'L', {"?a", "?a", "?b", "?b", "STR(?a)", "(?a - 1)", "1"}},
    {'T', {"?c", "?c", "?d", "?d", "?e", "STR(?c)", "(?d + 1)"}},
    {'S', {"<", "<", "<=", ">", ">", ">=", "=", "=", "!="}},
    {'C',
     {"%L %S %T", "%T %S %L", "%T %S %L", "!(%L %S %T)", "sameTerm(%L, %T)", "%L IN (%T, %T)", "?y != %X",
      "(!BOUND(?d) || %L %S ?d)", "(!BOUND(?b) || %T %S ?b)"}},
    {'F',
     {"%C", "%C", "%C && %C", "%C && %C", "%C && %C && %C", "%C || %C", "!(%C || %C)", "!(%C && %C)",
      "%C || (%C && %C)", "%C && (%C || %C)", "true", "?c <= ?b && ?a <= ?d && ?e > ?a"}},
    {'J', {"%O FILTER (%F)", "%O FILTER (%F)", "OPTIONAL { %O FILTER (%F) }"}},
    {'A',
     {"(COUNT(*) AS ?n)", "(COUNT(DISTINCT ?c) AS ?n)", "(MIN(?e) AS ?n)", "(MAX(?e) AS ?n)",
      "(MAX(STR(?c)) AS ?n)", "(MIN(?e) AS ?n) (COUNT(?y) AS ?m)", "(SUM(STRLEN(STR(?d))) AS ?n)", ""}},
    {'H',
     {"", "", "HAVING (COUNT(?y) %S 2)", "HAVING (1 %S COUNT(*))", "HAVING (COUNT(*) < 4 && COUNT(?y) > 1)"}},
    {'D', {"?e", "DESC(?e)"}},
    {'U', {"FILTER (?a < ?c)", "FILTER (?c %S ?b)"}},
    {'N', {"1", "1", "2", "2 OFFSET 1"}},
    {'Q',
     {"%R %J",
      "%R %J",
      "%R FILTER EXISTS { %O FILTER (%F) }",
      "%R FILTER NOT EXISTS { %O FILTER (%F) }",
      "%R OPTIONAL { %O FILTER (%F) } FILTER (!BOUND(?y))",
      "%R OPTIONAL { %O FILTER (%F) } FILTER (!BOUND(?d))",
      "%R MINUS { %R %O FILTER (%F) }",
      "SELECT DISTINCT %X { %R %J }",
      "SELECT DISTINCT %X ?d { %R %J }",
      "SELECT %X %A { %R %J } GROUP BY %X %H",
      "SELECT %X %A { %R %J } GROUP BY %X %H",
      "SELECT %X %A { %R %J } GROUP BY %X ?a HAVING (COUNT(*) %S ?a)",
      "SELECT ?d %A { %R %J } GROUP BY ?d %H",
      "SELECT %X { %R ?y :hub ?h } GROUP BY %X ?a HAVING (COUNT(*) %S ?a)",
      "SELECT %X ?b %A { %R %J } GROUP BY %X ?b %H",
      "{ SELECT %X (COUNT(?y) AS ?k) %A { %R %J } GROUP BY %X } FILTER (?k %S 2)",
      "SELECT (COUNT(*) AS ?all) %A { %R %J } %H",
      "SELECT ?e { %R %J } ORDER BY %D LIMIT %N",
      "SELECT DISTINCT ?e { %R %J } ORDER BY %D LIMIT %N",
      "SELECT %X (MAX(?e) AS ?n) { %R %J } GROUP BY %X HAVING (MAX(?e) %S 2)",
      "SELECT ?e ?y { %R %J } ORDER BY %D ?y LIMIT %N",
      "%R FILTER EXISTS { { SELECT ?h (MAX(?e) AS ?c) { ?y :hub ?h ; :rank ?e } GROUP BY ?h } %U }"}},
};

static void write_form(dice *dice, const char *form) {
  for (; *form; ++form) {
    if (*form != '%') {
      text_add_char(dice->out, *form);
    } else if (*++form == 'X') {
      text_add(dice->out, dice->uses_this ? "$this" : "?x");
    } else {
      const production *rule = productions;
      while (rule->letter != *form) ++rule;
      unsigned count = 0;
      while (rule->forms[count]) ++count;
      write_form(dice, rule->forms[roll(dice, count)]);
    }
  }
}

void random_join(dice *dice) {
  write_form(dice, "{ { %Q } }");
}

#define TYPED(text, type) "\"" text "\"^^<http://www.w3.org/2001/XMLSchema#" type ">"

/* Neighbours that are equal, or that a float or a double does not tell apart. */
static const char *const palettes[][8] = {
    {"0", "1", "2", "3", "4", "1", "2", "3"},
    {"1", "1.0", "1e0", "2", "1.1", TYPED("1.1", "float"), TYPED("NaN", "double"), TYPED("-INF", "double")},
    {"1152921504606846976", "1152921504606846977", "1152921504606846976e0", "1152921504606847200",
     TYPED("1152921504606846976", "float"), "1152921504606846975.5", "16777217", TYPED("16777216", "float")},
    {TYPED("2020-01-01T00:00:00Z", "dateTime"), TYPED("2020-01-01T02:00:00+02:00", "dateTime"),
     TYPED("2020-01-01T00:00:00.00000001Z", "dateTime"), TYPED("2020-01-01T00:00:00.001Z", "dateTime"),
     TYPED("2020-01-01T03:00:00", "dateTime"), TYPED("2020-01-03T00:00:00", "dateTime"),
     TYPED("2020-01-01", "date"), TYPED("2020-01-02", "date")},
    {TYPED("P1M", "duration"), TYPED("P27D", "duration"), TYPED("P30D", "duration"),
     TYPED("P32D", "duration"), TYPED("-P1M", "duration"), TYPED("-P29D", "duration"),
     TYPED("PT720H", "dayTimeDuration"), TYPED("P1M1D", "duration")},
    {"\"a\"", "\"ab\"", "\"b\"", TYPED("a", "token"), "\"a\"@en", "true", "false", ":n1"},
};

static const char *const ranks[][8] = {
    {"0", "1", "2", "3", "1.5", "2.5e0", "1152921504606846976", "1152921504606846977"},
    {"1", TYPED("NaN", "double"), "\"a\"", "\"a\"@en", "\"b\"@en", ":n1", TYPED("2020-01-01", "date"),
     "true"},
    {TYPED("P1M", "duration"), TYPED("P27D", "duration"), TYPED("P29D", "duration"),
     TYPED("P32D", "duration"), TYPED("-P1M", "duration"), TYPED("2020-01-01T00:00:00Z", "dateTime"),
     TYPED("2020-01-01T03:00:00", "dateTime"), TYPED("2020-01-01T00:00:00.00000001Z", "dateTime")},
};

void random_joined_nodes(dice *dice) {
  const char *const *values = palettes[roll(dice, 3) == 0 ? 0 : roll(dice, COUNT_OF(palettes))];
  const char *const *rank = ranks[roll(dice, COUNT_OF(ranks))];
  for (unsigned i = 0; i < JOINED_NODES + 2; ++i) {
    text_format(dice->out, ":n%u :hub :n%u", i < JOINED_NODES ? i : roll(dice, JOINED_NODES), roll(dice, 2));
    text_format(dice->out, " ; :next :n%u", roll(dice, JOINED_NODES + 2));
    text_format(dice->out, " ; :from %s", values[roll(dice, 8)]);
    if (roll(dice, 8) > 0) text_format(dice->out, " ; :to %s", values[roll(dice, 8)]);
    text_format(dice->out, " ; :rank %s .\n", rank[roll(dice, 8)]);
  }
}
