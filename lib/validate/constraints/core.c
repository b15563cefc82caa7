/* The Core constraint components that have no nested shapes (SHACL, section 4). */
#include "validate/checker_state.h"

enum { SCANNED_MEMBERS = 8 };

shacl_status visit_fault(checker *checker, const visit *visit, finding fault) {
  findings *out = visit->out;
  if (!out) return STATUS_STOP;
  fault.shape = visit->shape;
  fault.named_shape = visit->named_shape;
  fault.focus = visit->focus;
  fault.depth = visit->depth;
  if (visit->depth > 0) {
    if (out->causes_left == 0) return STATUS_STOP;
    --out->causes_left;
    return VEC_PUSH(checker->heap, &out->list, fault);
  }
  const bool first_to_fail = !out->fails && finding_fails(&fault, out->flags);
  if (out->count <= out->most || first_to_fail) {
    TRY(VEC_PUSH(checker->heap, &out->list, fault));
    ++out->count;
  }
  out->fails |= first_to_fail;
  out->causes_left = MAX_DETAILS;
  return findings_suffice(out) ? STATUS_STOP : SHACL_OK;
}

/* Components that judge each value on its own. */

typedef shacl_status value_test(checker *checker, const constraint *constraint, term value, bool *holds);

static shacl_status test_node_kind(checker *checker, const constraint *constraint, term value, bool *holds) {
  const term wanted = constraint->value;
  switch (term_kind_of(checker->terms, value)) {
  case TERM_IRI:
    *holds = wanted == SH_IRI || wanted == SH_BLANK_NODE_OR_IRI || wanted == SH_IRI_OR_LITERAL;
    break;
  case TERM_BLANK:
    *holds = wanted == SH_BLANK_NODE || wanted == SH_BLANK_NODE_OR_IRI || wanted == SH_BLANK_NODE_OR_LITERAL;
    break;
  case TERM_TRIPLE: *holds = false; break;
  default: *holds = wanted == SH_LITERAL || wanted == SH_BLANK_NODE_OR_LITERAL || wanted == SH_IRI_OR_LITERAL;
  }
  return SHACL_OK;
}

static shacl_status test_datatype(checker *checker, const constraint *constraint, term value, bool *holds) {
  *holds = term_datatype(checker->terms, value) == checker->map[constraint->value];
  return *holds ? term_check_lexical_form(checker->task, checker->terms, value, holds) : SHACL_OK;
}

static shacl_status make_member_set(checker *checker, const constraint *constraint) {
  id_set *set = ARENA_NEW(&checker->lasting, id_set);
  if (!set) return SHACL_NO_MEMORY;
  TRY(ARENA_PUSH(&checker->lasting, &checker->sets_made, set));
  checker->sets[constraint->number] = set;
  for (size_t i = 0; i < constraint->members.count; ++i)
    TRY(id_set_add(checker->heap, set, checker->map[constraint->members.items[i]]));
  return SHACL_OK;
}

static shacl_status test_member(checker *checker, const constraint *constraint, term value, bool *holds) {
  const term_vec *members = &constraint->members;
  if (members->count > SCANNED_MEMBERS) {
    if (!checker->sets[constraint->number]) TRY(make_member_set(checker, constraint));
    *holds = id_set_has(checker->sets[constraint->number], value);
    return SHACL_OK;
  }
  *holds = false;
  for (size_t i = 0; i < members->count && !*holds; ++i) *holds = checker->map[members->items[i]] == value;
  return SHACL_OK;
}

static shacl_status test_class(checker *checker, const constraint *constraint, term value, bool *holds) {
  return checker_is_instance(checker, value, constraint, holds);
}

static shacl_status test_order(checker *checker, const term_value *left, unsigned allowed,
                               const term_value *right, bool *holds) {
  const ordering order = value_compare(left, right);
  *holds = order & allowed;
  return order == ORDER_UNKNOWN ? fail_out_of_range(checker->task, left, right) : SHACL_OK;
}

static shacl_status test_range(checker *checker, const constraint *constraint, term value, bool *holds) {
  static const unsigned allowed[CONSTRAINT_KINDS] = {[CONSTRAINT_MIN_EXCLUSIVE] = ORDER_GREATER,
                                                     [CONSTRAINT_MIN_INCLUSIVE] = ORDER_GREATER | ORDER_EQUAL,
                                                     [CONSTRAINT_MAX_EXCLUSIVE] = ORDER_LESS,
                                                     [CONSTRAINT_MAX_INCLUSIVE] = ORDER_LESS | ORDER_EQUAL};
  term_value read;
  value_of_term(checker->terms, value, &read);
  return test_order(checker, &read, allowed[constraint->kind], constraint->bound, holds);
}

static shacl_status test_length(checker *checker, const constraint *constraint, term value, bool *holds) {
  const size_t length = count_code_points(term_text(checker->terms, value));
  *holds = term_has_string(checker->terms, value) &&
           (constraint->kind == CONSTRAINT_MIN_LENGTH ? length >= constraint->number
                                                      : length <= constraint->number);
  return SHACL_OK;
}

static shacl_status test_language(checker *checker, const constraint *constraint, term value, bool *holds) {
  const term language = term_language(checker->terms, value);
  const dictionary *shape_terms = &checker->run->shapes->store->terms;
  *holds = false;
  for (size_t i = 0; language && i < constraint->members.count && !*holds; ++i) {
    *holds = language_matches(language_parts_of(checker->terms, language).tag,
                              term_text(shape_terms, constraint->members.items[i]));
  }
  return SHACL_OK;
}

static shacl_status test_pattern(checker *checker, const constraint *constraint, term value, bool *holds) {
  *holds = false;
  if (!term_has_string(checker->terms, value)) return SHACL_OK;
  return regex_matches(checker->task, &checker->matcher, constraint->regex, term_text(checker->terms, value),
                       holds);
}

/* Components that judge the values together. */

typedef shacl_status set_check(checker *checker, const visit *visit, const constraint *constraint);

static shacl_status check_count(checker *checker, const visit *visit, const constraint *constraint) {
  const bool holds = constraint->kind == CONSTRAINT_MIN_COUNT ? visit->value_count >= constraint->number
                                                              : visit->value_count <= constraint->number;
  return holds
             ? SHACL_OK
             : visit_fault(checker, visit, (finding){.constraint = constraint, .count = visit->value_count});
}

static shacl_status check_has_value(checker *checker, const visit *visit, const constraint *constraint) {
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    if (visit->values[i] == checker->map[constraint->value]) return SHACL_OK;
  }
  return visit_fault(checker, visit, (finding){.constraint = constraint});
}

static shacl_status check_unique_language(checker *checker, const visit *visit,
                                          const constraint *constraint) {
  if (visit->value_count < 2) return SHACL_OK;
  id_set *seen = &checker->work;
  id_set_clear(seen);
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    const term language = term_language(checker->terms, visit->values[i]);
    if (!language) continue;
    /* No term's id is as large as the mark of a language that has been reported. */
    const term key = id_set_has(seen, language) ? language + MAX_TERMS : language;
    const size_t known = seen->count;
    TRY(id_set_add(checker->heap, seen, key));
    if (key != language && seen->count > known)
      TRY(visit_fault(checker, visit, (finding){.constraint = constraint, .other = language}));
  }
  return SHACL_OK;
}

static shacl_status match_other_property(const checker *checker, const visit *visit,
                                         const constraint *constraint, triple_cursor *cursor) {
  return graph_match(checker->graph, visit->focus, checker->map[constraint->value], NO_TERM, cursor);
}

/* A fault for each value that the other property has too, or for each that it lacks. */
static shacl_status check_shared_values(checker *checker, const visit *visit, const constraint *constraint) {
  const table *others = graph_table(checker->graph, checker->map[constraint->value]);
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    uint32_t row = 0;
    TRY(task_tick(checker->task));
    if (others) TRY(table_find(others, (pair){{visit->focus, visit->values[i]}}, &row));
    if ((row != 0) == (constraint->kind == CONSTRAINT_DISJOINT))
      TRY(visit_fault(checker, visit, (finding){.constraint = constraint, .value = visit->values[i]}));
  }
  return SHACL_OK;
}

static shacl_status check_equals(checker *checker, const visit *visit, const constraint *constraint) {
  TRY(check_shared_values(checker, visit, constraint));
  id_set *own = &checker->work;
  id_set_clear(own);
  for (uint32_t i = 0; i < visit->value_count; ++i) TRY(id_set_add(checker->heap, own, visit->values[i]));
  triple_cursor cursor;
  TRY(match_other_property(checker, visit, constraint, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    TRY(task_tick(checker->task));
    if (id_set_has(own, found.object)) continue;
    TRY(visit_fault(checker, visit,
                    (finding){.constraint = constraint, .value = found.object, .other = found.object}));
  }
  return SHACL_OK;
}

static shacl_status check_less_than(checker *checker, const visit *visit, const constraint *constraint) {
  if (visit->value_count == 0) return SHACL_OK;
  id_set *bounds = &checker->work;
  id_set_clear(bounds);
  triple_cursor cursor;
  TRY(match_other_property(checker, visit, constraint, &cursor));
  for (triple found; cursor_next(&cursor, &found);) TRY(id_set_add(checker->heap, bounds, found.object));
  return check_values_below(checker, visit, constraint, bounds->items, bounds->count);
}

/* What rules infer for their own use is not the user's to allow. Nor is an inferred type that every node has.
 */
static bool counts_against_closed(const store *store, const triple_cursor *cursor, triple found) {
  const bool is_universal =
      found.predicate == RDF_TYPE && (found.object == RDFS_RESOURCE || found.object == OWL_THING);
  return store_selects(store, cursor, 0) &&
         !(is_universal && store_selects(store, cursor, SHACL_WRITE_INFERRED_ONLY));
}

static shacl_status check_closed(checker *checker, const visit *visit, const constraint *constraint) {
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    triple_cursor cursor;
    TRY(graph_match(checker->graph, visit->values[i], NO_TERM, NO_TERM, &cursor));
    for (triple found; cursor_next(&cursor, &found);) {
      bool allowed = false;
      TRY(task_tick(checker->task));
      TRY(test_member(checker, constraint, found.predicate, &allowed));
      if (allowed || !counts_against_closed(checker->run->store, &cursor, found)) continue;
      TRY(visit_fault(checker, visit,
                      (finding){.constraint = constraint,
                                .value = found.object,
                                .path = found.predicate,
                                .other = visit->values[i]}));
    }
  }
  return SHACL_OK;
}

static const struct component {
  value_test *test;
  set_check *check;
} components[CONSTRAINT_KINDS] = {
    [CONSTRAINT_MIN_COUNT] = {.check = check_count},
    [CONSTRAINT_MAX_COUNT] = {.check = check_count},
    [CONSTRAINT_NODE_KIND] = {.test = test_node_kind},
    [CONSTRAINT_DATATYPE] = {.test = test_datatype},
    [CONSTRAINT_HAS_VALUE] = {.check = check_has_value},
    [CONSTRAINT_IN] = {.test = test_member},
    [CONSTRAINT_CLASS] = {.test = test_class},
    [CONSTRAINT_MIN_EXCLUSIVE] = {.test = test_range},
    [CONSTRAINT_MIN_INCLUSIVE] = {.test = test_range},
    [CONSTRAINT_MAX_EXCLUSIVE] = {.test = test_range},
    [CONSTRAINT_MAX_INCLUSIVE] = {.test = test_range},
    [CONSTRAINT_MIN_LENGTH] = {.test = test_length},
    [CONSTRAINT_MAX_LENGTH] = {.test = test_length},
    [CONSTRAINT_LANGUAGE_IN] = {.test = test_language},
    [CONSTRAINT_UNIQUE_LANG] = {.check = check_unique_language},
    [CONSTRAINT_PATTERN] = {.test = test_pattern},
    [CONSTRAINT_EQUALS] = {.check = check_equals},
    [CONSTRAINT_DISJOINT] = {.check = check_shared_values},
    [CONSTRAINT_LESS_THAN] = {.check = check_less_than},
    [CONSTRAINT_LESS_THAN_OR_EQUALS] = {.check = check_less_than},
    [CONSTRAINT_CLOSED] = {.check = check_closed},
    [CONSTRAINT_EXPRESSION] = {.check = check_by_query},
    [CONSTRAINT_SPARQL] = {.check = check_by_query},
    [CONSTRAINT_CUSTOM] = {.check = check_by_query},
};

bool constraint_tests_each_value(const constraint *constraint) {
  return !components[constraint->kind].check && components[constraint->kind].test;
}

shacl_status check_constraint(checker *checker, const visit *visit, const constraint *constraint) {
  const struct component *component = &components[constraint->kind];
  if (component->check) return component->check(checker, visit, constraint);
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    bool holds = false;
    TRY(task_tick(checker->task));
    TRY(component->test(checker, constraint, visit->values[i], &holds));
    if (!holds)
      TRY(visit_fault(checker, visit, (finding){.constraint = constraint, .value = visit->values[i]}));
  }
  return SHACL_OK;
}
