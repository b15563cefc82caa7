#include "random_rules.h"

#include "support/check.h"

#include <stdio.h>

#define PICK(dice, forms) ((forms)[roll(dice, COUNT_OF(forms))])

/* What stays the same throughout one rule. */
typedef struct {
  const char *kept, *middle, *far;
  char carried[8], link[8];
} roles;

static void random_path(dice *dice, unsigned depth);

/* Writes `form`, in which a letter after % stands for a role or, if it is a capital, for a random part. */
static void expand(dice *dice, const char *form, const roles *roles, unsigned depth) {
  const unsigned below = depth > 0 ? depth - 1 : 0;
  for (; *form; ++form) {
    const char *const ends[] = {roles->kept, roles->middle, roles->far};
    switch (*form == '%' ? *++form : 0) {
    case 'k': text_add(dice->out, roles->kept); break;
    case 'm': text_add(dice->out, roles->middle); break;
    case 'f': text_add(dice->out, roles->far); break;
    case 'p': text_add(dice->out, roles->carried); break;
    case 'q': text_add(dice->out, roles->link); break;
    case 'R': text_add(dice->out, PICK(dice, ends)); break;
    case 'N': text_format(dice->out, ":n%u", roll(dice, RANDOM_NODES)); break;
    case 'P': random_predicate(dice); break;
    case 'C': random_class(dice); break;
    case 'H': random_path(dice, below); break;
    case 'S': random_shape(dice, below); break;
    case 'G':
      dice->assigned = 0;
      random_group(dice, below);
      break;
    default: text_add_char(dice->out, *form); break;
    }
  }
}

static const roles no_roles = {"", "", ""};

void random_target(dice *dice) {
  static const char *const forms[] = {"sh:targetSubjectsOf %P ; ", "sh:targetSubjectsOf %P ; ",
                                      "sh:targetObjectsOf %P ; ", "sh:targetClass %C ; ",
                                      "sh:targetNode %N ; "};
  expand(dice, PICK(dice, forms), &no_roles, 0);
}

void random_computed_target(dice *dice, unsigned depth) {
  static const char *const forms[] = {
      "sh:target [ a sh:SPARQLTarget ; sh:select '''" RANDOM_PREFIX "SELECT ?this { ?this %P ?a %G }''' ] ; ",
      "sh:target [ a sh:SPARQLTarget ; sh:select '''" RANDOM_PREFIX
      "SELECT ?this { ?a %P ?this FILTER NOT EXISTS %G }''' ] ; ",
      "sh:targetWhere [ sh:property [ sh:path %P ; sh:minCount 1 ] ; sh:node %S ] ; ",
      "sh:targetWhere %S ; "};
  expand(dice, PICK(dice, forms), &no_roles, depth);
}

static void random_path(dice *dice, unsigned depth) {
  static const char *const forms[] = {"%P",
                                      "%P",
                                      "[ sh:inversePath %H ]",
                                      "( %H %H )",
                                      "[ sh:alternativePath ( %H %H ) ]",
                                      "[ sh:zeroOrMorePath %H ]",
                                      "[ sh:oneOrMorePath %H ]",
                                      "[ sh:zeroOrOnePath %H ]"};
  expand(dice, depth == 0 ? forms[0] : PICK(dice, forms), &no_roles, depth);
}

void random_shape(dice *dice, unsigned depth) {
  enum { SHALLOW = 14 };
  static const char *const forms[] = {
      "[ sh:class %C ]", "[ sh:path %H ; sh:class %C ]", "[ sh:path %H ; sh:minCount 2 ]",
      "[ sh:path %H ; sh:minCount 1 ; sh:maxCount 1 ]", "[ sh:path %H ; sh:hasValue %N ]",
      "[ sh:path ( %H rdf:type ) ; sh:hasValue %C ]", "[ sh:path %H ; sh:equals %P ]",
      "[ sh:path %H ; sh:disjoint %P ]", "[ sh:path %H ; sh:lessThan %P ]",
      "[ sh:path %H ; sh:closed true ; sh:ignoredProperties ( %P %P rdf:type ) ]",
      "[ sh:path %H ; sh:expression [ :f ( sh:this ) ] ]",
      "[ sh:path ( %H [ sh:zeroOrOnePath rdf:type ] ) ; sh:rootClass %C ]", "[ sh:path %H ; sh:subsetOf %H ]",
      "[ sh:path %H ; sh:maxListLength 1 ]",
      /* nested. NOLINTBEGIN(bugprone-suspicious-missing-comma): some take several lines */
      "[ sh:path %P ; sh:values [ sh:path %H ] ; sh:someValue %S ]", "[ sh:path %H ; sh:memberShape %S ]",
      "[ sh:path %H ; sh:minCount 2 ; sh:deactivated [ :f ( sh:this ) ] ]",
      "[ sh:path %P ; sh:values [ <" SHNEX_NS "flatMap> [ sh:path %H ] ; <" SHNEX_NS "nodes> [ <" SHNEX_NS
      "limit> 2 ; <" SHNEX_NS "nodes> [ <" SHNEX_NS "pathValues> %H ] ] ] ; sh:node %S ]",
      "[ sh:path %H ; sh:node %S ]", "[ sh:not %S ]", "[ sh:or ( %S %S ) ]",
      "[ sh:path %H ; sh:xone ( %S %S ) ]",
      "[ sh:path %H ; sh:qualifiedValueShape %S ; sh:qualifiedMinCount 1 ]",
      "[ sh:property [ sh:path %H ; sh:qualifiedValueShape %S ; sh:qualifiedMinCount 1 ; "
      "sh:qualifiedValueShapesDisjoint true ], [ sh:path %P ; sh:qualifiedValueShape %S ; "
      "sh:qualifiedMaxCount 2 ] ]",
      "[ sh:expression [ :f ( [ sh:filterShape %S ; sh:nodes [ sh:path %H ] ] ) ] ]",
      "[ sh:sparql [ sh:select '''" RANDOM_PREFIX "SELECT $this %G''' ] ]"};
  /* NOLINTEND(bugprone-suspicious-missing-comma) */
  expand(dice, forms[roll(dice, depth == 0 ? SHALLOW : COUNT_OF(forms))], &no_roles, depth);
}

void random_function(dice *dice, unsigned depth) {
  expand(dice,
         ":f a sh:SPARQLFunction ; sh:parameter [ sh:path :x ] ; sh:ask '''" RANDOM_PREFIX
         "ASK { $x %P ?a . ",
         &no_roles, 0);
  const bool used_this = dice->uses_this;
  dice->uses_this = false;
  expand(dice, "%G }''' .\n", &no_roles, depth + 1);
  dice->uses_this = used_this;
}

static roles random_roles(dice *dice) {
  static const roles names[] = {{"$this", "?b", "?c"}, {"$this", "?b", "?c"}, {"?a", "$this", "?c"},
                                {"?a", "?b", "$this"}, {"?a", "?b", "?c"},    {":n1", "?b", "$this"}};
  roles chosen = PICK(dice, names);
  (void)snprintf(chosen.carried, sizeof chosen.carried, ":p%u", roll(dice, 3));
  (void)snprintf(chosen.link, sizeof chosen.link, ":p%u", roll(dice, 3));
  return chosen;
}

void random_closure_query(dice *dice, const char *extra) {
  static const char *const forms[] = {
      "{ %k %p %f } { %k %p %m . %m %p %f . ", "{ %k %p %f } { %m %p %f . { %k %p %m } ",
      "{ %f %p %k } { %m %p %k . %f %p %m . ", "{ %k %p %f } { { %k %P %f } UNION { %k %p %m . %m %p %f } ",
      "{ %k %p %f } { %k %p %m . %m %q %f . ", "{ %k %p %f } { %k %p %m . %f %q %m . ",
      "{ %f %p %k } { %m %p %k . %m %q %f . ", "{ %f %p %k } { %m %p %k . %f %q %m . "};
  static const char *const tests[] = {"FILTER (%k != %f)",
                                      "FILTER (!sameTerm(%R, %R))",
                                      "FILTER (STR(%R) != STR(%R))",
                                      "FILTER (%R != %N)",
                                      "FILTER (%R != %N || %R = %N)",
                                      "FILTER (STR(%R) < STR(%R))",
                                      "FILTER (isIRI(%R))",
                                      "FILTER (%p != %P)",
                                      "%R a %C .",
                                      "%R %P [] .",
                                      "%N %P %R .",
                                      "FILTER NOT EXISTS { %k %p %f }",
                                      "FILTER NOT EXISTS { %R :p3 [] }",
                                      "FILTER EXISTS { %R a %C }"};
  roles roles = random_roles(dice);
  if (roll(dice, 4) == 0) strcpy(roles.carried, "?p");
  text_add(dice->out, "CONSTRUCT ");
  expand(dice, PICK(dice, forms), &roles, 0);
  for (unsigned count = roll(dice, 3); count > 0; --count) {
    expand(dice, PICK(dice, tests), &roles, 0);
    text_add(dice->out, " ");
  }
  text_format(dice->out, "%s }", extra);
}

void random_inheriting_query(dice *dice) {
  static const char *const forms[] = {"{ %k %p %f } { %k %p+ %f",
                                      "{ %k %p %f } { %k %p %m . %m %p+ %f",
                                      "{ %k %p %f } { %k %p %m . %f %q* %m",
                                      "{ %f %p %k } { %f %q+ %m . %m %p %k",
                                      "{ %f a :C0 } { %f %q %m FILTER EXISTS { %m a :C0 }",
                                      "{ %f %p %k } { %f %q %m OPTIONAL { %m %p %k }",
                                      "{ %f %P %m } { %f %q %m FILTER (:f(%m))"};
  static const char *const tests[] = {"", "", "FILTER (%R != %N)", "FILTER NOT EXISTS { %R %P [] }",
                                      ". %R a %C"};
  const roles roles = random_roles(dice);
  text_add(dice->out, "CONSTRUCT ");
  expand(dice, PICK(dice, forms), &roles, 0);
  text_add(dice->out, " ");
  expand(dice, PICK(dice, tests), &roles, 0);
  text_add(dice->out, " }");
}

uint64_t graph_fingerprint(const store *store) {
  uint64_t sum = 0;
  triple_cursor cursor;
  assert_ok(graph_match(&store->triples, NO_TERM, NO_TERM, NO_TERM, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    const term parts[] = {found.subject, found.predicate, found.object};
    uint64_t hash = 1;
    for (size_t i = 0; i < COUNT_OF(parts); ++i) {
      const bool blank = term_kind_of(&store->terms, parts[i]) == TERM_BLANK ||
                         strstr(term_text(&store->terms, parts[i]).bytes, " _:");
      hash = hash_u64(hash * 31 + (blank ? 0 : hash_span(term_text(&store->terms, parts[i]))));
    }
    sum += hash;
  }
  return sum;
}
