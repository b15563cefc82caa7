#include "random_text.h"

#include "base/hash.h"
#include "support/check.h"

#include <stdio.h>

unsigned roll(dice *dice, unsigned sides) {
  dice->state = dice->state * 6364136223846793005U + 1442695040888963407U;
  return hash_u64(dice->state) % sides;
}

void load_case(const text *source, size_t at, shacl_graph **data, shacl_graph **shapes) {
  assert_ok(shacl_graph_new(data));
  assert_ok(shacl_graph_new(shapes));
  assert_ok(shacl_graph_load_memory(*data, source->bytes, at, NULL, NULL));
  assert_ok(shacl_graph_load_memory(*shapes, source->bytes + at, source->length - at, NULL, NULL));
}

void fail_with_case(unsigned seed, const text *input) {
  (void)fputs(text_string(input), stderr); /* cmocka would cut it short */
  fail_msg("the twins differ for seed %u", seed);
}

unsigned case_count(unsigned usual) {
  const char *asked = getenv("SHACL_TEST_CASES");
  return asked ? (unsigned)strtoul(asked, NULL, 10) : usual / sampling_stride();
}

void random_predicate(dice *dice) {
  text_format(dice->out, ":p%u", roll(dice, 4));
}

void random_class(dice *dice) {
  text_format(dice->out, ":C%u", roll(dice, 3));
}

static void random_literal(dice *dice) {
  static const char *const literals[] = {"1", "2", "1.0", "02", "\"a\""};
  text_add(dice->out, literals[roll(dice, COUNT_OF(literals))]);
}

/* Writes `form`, in which a capital after % stands for a random part. */
static void expand(dice *dice, const char *form, unsigned depth);

static void choose(dice *dice, const char *const *forms, unsigned count, unsigned depth) {
  expand(dice, forms[roll(dice, count)], depth);
}

/* Most have one predicate, so that looking them up by their parts is worth while. */
static void random_triples_with_terms(dice *dice, unsigned count) {
  static const char *const forms[] = {"%K :p0 <<( %K %P %K )>> .\n", "%K :p0 <<( %K :p1 %K )>> .\n",
                                      "%K :p0 <<( %K :p1 <<( %K %P %K )>> )>> .\n",
                                      "%K %P <<( %K :p1 :n1 )>> .\n", "%K :p1 %K ~ %K .\n"};
  while (count-- > 0) choose(dice, forms, COUNT_OF(forms), 0);
}

void random_triples(dice *dice, unsigned count) {
  if (dice->uses_triple_terms) random_triples_with_terms(dice, count / 2 + 4);
  for (unsigned i = 0; i < count; ++i) {
    const unsigned kind = roll(dice, 20);
    if (kind == 0) {
      random_class(dice);
      text_add(dice->out, " <http://www.w3.org/2000/01/rdf-schema#subClassOf> ");
    } else {
      text_format(dice->out, ":n%u %s", roll(dice, RANDOM_NODES - 1), kind < 4 ? "a " : "");
    }
    if (kind < 4) {
      random_class(dice);
    } else {
      random_predicate(dice);
      text_add(dice->out, " ");
      if (kind < 7) random_literal(dice);
      if (kind >= 7) text_format(dice->out, ":n%u", roll(dice, RANDOM_NODES - 1));
    }
    text_add(dice->out, " .\n");
  }
}

static void random_variable(dice *dice) {
  if (dice->uses_this && roll(dice, 3) == 0) {
    text_add(dice->out, "$this");
  } else if (dice->assigned > 0 && roll(dice, 5) == 0) {
    text_format(dice->out, "?z%u", roll(dice, dice->assigned));
  } else {
    text_format(dice->out, "?%c", 'a' + roll(dice, 4));
  }
}

static void random_node(dice *dice) {
  if (roll(dice, 10) == 0) {
    text_format(dice->out, ":n%u", roll(dice, RANDOM_NODES));
  } else {
    random_variable(dice);
  }
}

static void random_path(dice *dice, unsigned depth) {
  static const char *const forms[] = {"%P",      "^%P",     "%P+",   "%P*",   "%P?",  "!%P",
                                      "(%H|%H)", "(%H/%H)", "(%H)+", "(%H)*", "^(%H)"};
  choose(dice, forms, depth == 0 ? 2 : COUNT_OF(forms), depth);
}

static void random_condition(dice *dice, unsigned depth) {
  static const char *const forms[] = {
      "%V = %V",   "%V = %N",          "%V != %N",          "BOUND(%V)",     "!BOUND(%V)",    "isIRI(%V)",
      "%V < 2",    "sameTerm(%V, %V)", "STR(%V) = STR(%V)", "NOT EXISTS %G", "NOT EXISTS %G", "NOT EXISTS %G",
      "EXISTS %G", "(%F) || (%F)",     "(%F) && (%F)",      "!(%F)"};
  choose(dice, forms, depth == 0 ? 9 : COUNT_OF(forms), depth);
}

static void random_pattern_with_term(dice *dice) {
  static const char *const forms[] = {
      "%V :p0 <<( %N :p1 %N )>> .",   "%V :p0 <<( %N %V %V )>> .",
      "%V %V <<( %N %P %N )>> .",     "%V :p0 <<( %V :p1 <<( %N %V %N )>> )>> .",
      "%N %I <<( %N :p1 %N )>> .",    "<<( %N %V %N )>> %I %N .",
      "%N :p1 %N ~ %V {| %P %V |} .", "<< %N :p1 %N >> ."};
  choose(dice, forms, COUNT_OF(forms), 0);
}

static void random_element(dice *dice, unsigned depth) {
  if (dice->uses_triple_terms && roll(dice, 3) == 0) {
    random_pattern_with_term(dice);
    return;
  }
  static const char *const forms[] = {
      "%N %P %N .", "%N %P %N .", "%N %P %N .", "%N %P %N .", "%N %P %N .", "%N %P %N .", "%V a %C .",
      "%N %V %N .", "%N %I %N .", "%N %I %N .", "FILTER(%F)", "BIND(%N AS %Z)",
      "BIND(COALESCE(%V, %N) AS %Z)", "VALUES (?a ?b) { (:n0 UNDEF) (UNDEF :n1) (:n5 :n2) }",
      "VALUES %V { :n1 :n5 1 }",
      /* nested */
      "FILTER(%F)", "FILTER(%F)", "OPTIONAL %G", "OPTIONAL %G", "OPTIONAL %G", "%G UNION %G", "%G UNION %G",
      "%G", "MINUS %G", "MINUS %G", "BIND(IF(%F, %N, %N) AS %Z)", "{ SELECT DISTINCT ?a ?b %G }",
      "{ SELECT * %G }", "{ SELECT %T ?a %G }", "{ SELECT %T ?b %G GROUP BY %T ?b HAVING (COUNT(*) > 1) }",
      "%V %P %V BIND(STR(%V) AS %Z) FILTER(%L = STR(%V))",
      "{ SELECT ?a %G GROUP BY ?a HAVING (COUNT(DISTINCT %V) > 1) }",
      "{ SELECT (COUNT(*) > 2 AS ?many) { SELECT ?a ?b %G } } FILTER(?many)",
      /* only with named graphs */
      "GRAPH %N %G"};
  choose(dice, forms, depth == 0 ? 15 : COUNT_OF(forms) - !dice->uses_graph, depth);
}

static void expand(dice *dice, const char *form, unsigned depth) {
  const unsigned below = depth > 0 ? depth - 1 : 0;
  for (; *form; ++form) {
    switch (*form == '%' ? *++form : 0) {
    case 'P': random_predicate(dice); break;
    case 'C': random_class(dice); break;
    case 'K': text_format(dice->out, ":n%u", roll(dice, RANDOM_NODES - 1)); break;
    case 'V': random_variable(dice); break;
    case 'N': random_node(dice); break;
    case 'I': random_path(dice, 2); break;
    case 'H': random_path(dice, below); break;
    case 'F': random_condition(dice, depth > 0 ? depth - roll(dice, 2) : 0); break;
    case 'G': random_group(dice, below); break;
    case 'Z': text_format(dice->out, "?z%u", dice->assigned++); break;
    case 'L': text_format(dice->out, "?z%u", dice->assigned - 1); break;
    case 'T': text_add(dice->out, dice->uses_this ? "$this" : "?c"); break;
    default: text_add_char(dice->out, *form); break;
    }
  }
}

void random_group(dice *dice, unsigned depth) {
  text_add(dice->out, "{ ");
  if (roll(dice, 3) > 0) expand(dice, "%V %P %V . ", 0);
  for (unsigned count = roll(dice, 2 + depth); count > 0; --count) {
    random_element(dice, depth);
    text_add(dice->out, " ");
  }
  text_add(dice->out, "}");
}

void random_template(dice *dice) {
  static const char *const forms[] = {
      "{ %N %P %N }", "{ %N %P %N }", "{ %V %P %V . %V %P %V }", "{ %V a %C }",
      "{ %V %P %V . %C <http://www.w3.org/2000/01/rdf-schema#subClassOf> %C }"};
  if (dice->uses_triple_terms && roll(dice, 3) == 0) {
    expand(dice, "{ %N :p0 <<( %N :p1 %K )>> }", 0); /* a constant, so that terms cannot nest for ever */
    return;
  }
  choose(dice, forms, COUNT_OF(forms), 0);
}
