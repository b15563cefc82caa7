/* The table of checks, and the components that need nothing but the values themselves. */
#include "validate/constraints/components.h"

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

static bool is_of_kind(term_kind kind, term wanted) {
  switch (kind) {
  case TERM_IRI: return wanted == SH_IRI || wanted == SH_BLANK_NODE_OR_IRI || wanted == SH_IRI_OR_LITERAL;
  case TERM_BLANK:
    return wanted == SH_BLANK_NODE || wanted == SH_BLANK_NODE_OR_IRI || wanted == SH_BLANK_NODE_OR_LITERAL;
  case TERM_TRIPLE: return wanted == SH_TRIPLE_TERM;
  default: return wanted == SH_LITERAL || wanted == SH_BLANK_NODE_OR_LITERAL || wanted == SH_IRI_OR_LITERAL;
  }
}

static shacl_status test_node_kind(checker *checker, const constraint *constraint, term value, bool *holds) {
  *holds = false;
  for (size_t i = 0; i < constraint->members.count && !*holds; ++i)
    *holds = is_of_kind(term_kind_of(checker->terms, value), constraint->members.items[i]);
  return SHACL_OK;
}

static shacl_status test_datatype(checker *checker, const constraint *constraint, term value, bool *holds) {
  const term datatype = term_datatype(checker->terms, value);
  *holds = false;
  for (size_t i = 0; i < constraint->members.count && !*holds; ++i)
    *holds = datatype == checker->map[constraint->members.items[i]];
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

shacl_status test_member(checker *checker, const constraint *constraint, term value, bool *holds) {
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
  if (!constraint->classes) return checker_is_instance(checker, value, constraint, holds);
  *holds = false;
  for (size_t i = 0; i < constraint->members.count && !*holds; ++i)
    TRY(checker_is_instance(checker, value, &constraint->classes[i], holds));
  return SHACL_OK;
}

static shacl_status test_root_class(checker *checker, const constraint *constraint, term value, bool *holds) {
  constraint_cache *cache = NULL;
  TRY(checker_cache(checker, constraint->cache, &cache));
  for (size_t i = 0; !cache->is_filled && i < constraint->members.count; ++i)
    TRY(checker_subclasses(checker, checker->map[constraint->members.items[i]], &cache->nodes));
  cache->is_filled = true;
  *holds = term_kind_of(checker->terms, value) == TERM_IRI && id_set_has(&cache->nodes, value);
  return SHACL_OK;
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

static shacl_status test_single_line(checker *checker, const constraint *constraint, term value,
                                     bool *holds) {
  (void)constraint;
  const span lexical = term_text(checker->terms, value);
  *holds = true;
  if (term_kind_of(checker->terms, value) != TERM_LITERAL) return SHACL_OK;
  /* Line feed, vertical tab, form feed and carriage return. */
  for (size_t i = 0; i < lexical.length && *holds; ++i)
    *holds = lexical.bytes[i] < '\n' || lexical.bytes[i] > '\r';
  return SHACL_OK;
}

/* Components that judge the values together. */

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

static const struct component {
  value_test *test;
  set_check *check;
  inner_lister *list;
} components[CONSTRAINT_KINDS] = {
#define COMPONENT(name, parameter, iri, traits, expected, multiplicity, compile, check, ...)                 \
  {IF_OF_TYPE(value_test, check), IF_OF_TYPE(set_check, check), IF_OF_TYPE(inner_lister, check)},
#include "shapes/components.def"
};

bool constraint_tests_each_value(const constraint *constraint) {
  return components[constraint->kind].test;
}

shacl_status checker_list_inner(checker *checker, const constraint *constraint, term focus, term value,
                                inner_checks *out) {
  *out = (inner_checks){0};
  return components[constraint->kind].list(checker, constraint, focus, value, out);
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
