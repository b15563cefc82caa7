#include "infer/closure/form.h"

#include "infer/rule_graph.h"
#include "sparql/algebra/scope.h"

/* Larger patterns are not searched for the form. */
enum { MOST_PARTS = 16 };

/* A pattern without the braces that change nothing. */
typedef struct {
  const query *query;
  const element *elements[MOST_PARTS];
  const condition *conditions[MOST_PARTS];
  size_t element_count, condition_count;
  const element *carried, *link;
  const group *branch; /* stands for the UNION that it is in */
} flat_pattern;

static const group *group_to_enter(const flat_pattern *flat, const element *part) {
  for (size_t i = 0; i < part->groups.count; ++i) {
    const group *inner = part->groups.items[i];
    if (slot_set_is_empty(inner->scope->open) && (part->kind == ELEMENT_GROUP || inner == flat->branch))
      return inner;
  }
  return NULL;
}

static bool flatten(flat_pattern *flat, const group *group) {
  for (size_t i = 0; i < group->scope->conditions.count; ++i) {
    if (flat->condition_count == MOST_PARTS) return false;
    flat->conditions[flat->condition_count++] = &group->scope->conditions.items[i];
  }
  for (size_t i = 0; i < group->elements.count; ++i) {
    const element *part = group->elements.items[i];
    const struct group *inner = group_to_enter(flat, part);
    if (inner) {
      if (!flatten(flat, inner)) return false;
    } else {
      if (flat->element_count == MOST_PARTS) return false;
      flat->elements[flat->element_count++] = part;
    }
  }
  return true;
}

/* Whether it makes one plain triple of each solution of a small pattern. */
static bool start(const rule *rule, const group *branch, flat_pattern *flat) {
  const query *query = rule->query->query;
  const selection *selection = query->selection;
  if (query->template.count != 1 || query->may_fail || query->dependencies->fires_once ||
      rule->solves_differences || rule->phase != RULE_ITERATES || !selection_is_per_solution(selection) ||
      selection->having.count > 0)
    return false;
  for (size_t i = 0; i < query->slots.count; ++i) {
    if (query->slots.items[i].parts) return false;
  }
  *flat = (flat_pattern){query, .branch = branch};
  return flatten(flat, selection->where);
}

/* The pre-bound variables have the first slots, and all but $this are as good as constants. */
static bool is_variable(const query *query, slot position) {
  return slot_is_variable(query, position) &&
         (position >= query->prebound.count || position == query->prebound.items[ARGUMENT_THIS]);
}

static closure_role role_of(const closure_form *form, slot position) {
  closure_role role = ROLE_PREDICATE;
  while (role < CLOSURE_ROLES && form->slots[role] != position) ++role;
  return role;
}

static bool has_distinct_roles(const query *query, const closure_form *form) {
  for (closure_role role = ROLE_PREDICATE; role < CLOSURE_ROLES; ++role) {
    const slot own = form->slots[role];
    if (is_variable(query, own) ? role_of(form, own) != role
                                : role >= ROLE_FAR || slot_is_variable(query, own))
      return false;
  }
  return true;
}

static bool find_link(flat_pattern *flat, element_kind kind, closure_form *form) {
  for (size_t i = 0; i < flat->element_count; ++i) {
    const element *link = flat->link = flat->elements[i];
    if (link->kind != kind || link == flat->carried) continue;
    form->middle_end = link->triple.subject == form->slots[ROLE_MIDDLE] ? SUBJECT : OBJECT;
    form->link_predicate = link->triple.predicate;
    if (pattern_end(link->triple, form->middle_end) == form->slots[ROLE_MIDDLE] &&
        pattern_end(link->triple, other_side(form->middle_end)) == form->slots[ROLE_FAR])
      return true;
  }
  return false;
}

/* Transitivity can keep either end. It keeps that of $this, so that other nodes' triples are left alone. */
static bool find_roles(flat_pattern *flat, element_kind link_kind, closure_form *form) {
  const triple_pattern made = flat->query->template.items[0];
  side kept = made.object == flat->query->prebound.items[ARGUMENT_THIS] ? OBJECT : SUBJECT;
  for (int tries = 0; tries < 2; ++tries, kept = other_side(kept)) {
    for (size_t i = 0; i < flat->element_count; ++i) {
      const element *carried = flat->carried = flat->elements[i];
      if (carried->kind != ELEMENT_TRIPLE || carried->triple.predicate != made.predicate ||
          pattern_end(carried->triple, kept) != pattern_end(made, kept))
        continue;
      *form = (closure_form){{[ROLE_PREDICATE] = made.predicate,
                              [ROLE_KEPT] = pattern_end(made, kept),
                              [ROLE_FAR] = pattern_end(made, other_side(kept)),
                              [ROLE_MIDDLE] = pattern_end(carried->triple, other_side(kept))},
                             kept};
      if (has_distinct_roles(flat->query, form) && find_link(flat, link_kind, form)) return true;
    }
  }
  return false;
}

static size_t count_parts_with(const flat_pattern *flat, slot variable) {
  size_t count = 0;
  for (size_t i = 0; i < flat->element_count; ++i)
    count += slot_set_has(flat->elements[i]->scope->mentioned, variable);
  for (size_t i = 0; i < flat->condition_count; ++i)
    count += slot_set_has(flat->conditions[i]->uses, variable);
  return count;
}

/* Sets `*last` to the last role among the variables, and returns how many have one. */
static size_t count_roles(const closure_form *form, slot_set variables, closure_role *last) {
  size_t count = 0;
  *last = ROLE_PREDICATE;
  for (closure_role role = ROLE_PREDICATE; role < CLOSURE_ROLES; ++role) {
    if (!slot_set_has(variables, form->slots[role])) continue;
    *last = role;
    ++count;
  }
  return count;
}

static bool is_triple_test(const flat_pattern *flat, const closure_form *form, const element *part,
                           closure_test *out) {
  const slot positions[] = {part->triple.subject, part->triple.predicate, part->triple.object};
  *out = (closure_test){.triple = part->triple};
  if (part->kind != ELEMENT_TRIPLE || count_roles(form, part->scope->mentioned, &out->role) > 1) return false;
  for (size_t i = 0; i < COUNT_OF(positions); ++i) {
    if (!is_variable(flat->query, positions[i])) continue;
    if (positions[i] == positions[(i + 1) % COUNT_OF(positions)] ||
        (role_of(form, positions[i]) == CLOSURE_ROLES && count_parts_with(flat, positions[i]) > 1))
      return false;
  }
  return true;
}

static bool is_own_guard(const query *query, const expression *filter) {
  if (filter->kind != EXPRESSION_NOT || filter->arguments.items[0]->kind != EXPRESSION_EXISTS) return false;
  const group *absent = filter->arguments.items[0]->pattern;
  return query->template.count == 1 && absent->filters.count == 0 && absent->elements.count == 1 &&
         absent->elements.items[0]->kind == ELEMENT_TRIPLE &&
         memcmp(&absent->elements.items[0]->triple, query->template.items, sizeof(triple_pattern)) == 0;
}

bool query_has_own_guard(const query *query) {
  const scope *whole = query->selection->where->scope;
  for (size_t i = 0; selection_is_per_solution(query->selection) && i < whole->conditions.count; ++i) {
    if (is_own_guard(query, whole->conditions.items[i].expression)) return true;
  }
  return false;
}

/* STATUS_STOP if some part can be no test. */
static shacl_status list_tests(arena *arena, const flat_pattern *flat, closure_form *form) {
  closure_test test;
  for (size_t i = 0; i < flat->element_count; ++i) {
    if (flat->elements[i] == flat->carried || flat->elements[i] == flat->link) continue;
    if (!is_triple_test(flat, form, flat->elements[i], &test)) return STATUS_STOP;
    TRY(ARENA_PUSH(arena, &form->tests, test));
  }
  for (size_t i = 0; i < flat->condition_count; ++i) {
    const condition *filter = flat->conditions[i];
    if (is_own_guard(flat->query, filter->expression)) continue;
    test = (closure_test){.filter = filter->expression, .is_costly = filter->costly};
    if (count_roles(form, filter->uses, &test.role) > 1 && filter->costly) return STATUS_STOP;
    TRY(ARENA_PUSH(arena, &form->tests, test));
  }
  return SHACL_OK;
}

static shacl_status find_form(arena *arena, const rule *rule, const group *branch, const closure_form **out) {
  flat_pattern flat;
  closure_form form;
  if (!start(rule, branch, &flat) || !find_roles(&flat, ELEMENT_TRIPLE, &form)) return SHACL_OK;
  const slot this = flat.query->prebound.items[ARGUMENT_THIS];
  form.is_transitive = form.link_predicate == form.slots[ROLE_PREDICATE];
  form.role_of_this = role_of(&form, this);
  form.branch = branch;
  if (form.is_transitive ? form.middle_end != form.kept_end
                         : slot_is_variable(flat.query, form.link_predicate))
    return SHACL_OK;
  if (form.role_of_this == CLOSURE_ROLES && count_parts_with(&flat, this) > 0) return SHACL_OK;
  const shacl_status status = list_tests(arena, &flat, &form);
  if (status != SHACL_OK) return stop_is_ok(status);
  *out = arena_copy(arena, &form, 1, sizeof form);
  return *out ? SHACL_OK : SHACL_NO_MEMORY;
}

shacl_status closure_form_find(arena *arena, const rule *rule, const closure_form **out) {
  const group *where = rule->query->query->selection->where;
  *out = NULL;
  TRY(find_form(arena, rule, NULL, out));
  for (size_t i = 0; i < where->elements.count; ++i) {
    const element *part = where->elements.items[i];
    for (size_t k = 0; !*out && part->kind == ELEMENT_UNION && k < part->groups.count && k < MOST_PARTS; ++k)
      TRY(find_form(arena, rule, part->groups.items[k], out));
  }
  return SHACL_OK;
}

static size_t count_overlapping(const topic_vec *topics, topic wanted) {
  size_t count = 0;
  for (size_t i = 0; i < topics->count; ++i) count += topics_overlap(topics->items[i], wanted);
  return count;
}

static bool is_repeated_path(const element *part) {
  return part->kind == ELEMENT_PATH &&
         (part->path->kind == PATH_ONE_OR_MORE || part->path->kind == PATH_ZERO_OR_MORE);
}

static bool repeats_predicate(const element *part, term predicate) {
  return is_repeated_path(part) && part->path->parts.items[0]->kind == PATH_PREDICATE &&
         part->path->parts.items[0]->predicate == predicate;
}

bool rule_absorbs_own_triples(const rule *rule) {
  flat_pattern flat;
  closure_form form;
  const dependencies *dependencies = rule_dependencies(rule);
  if (dependencies->enabling.count == 0 || rule->query->calls.count > 0 || !start(rule, NULL, &flat))
    return false;
  const triple_pattern made = flat.query->template.items[0];
  const topic written = dependencies->written.items[0];
  const size_t reads =
      count_overlapping(&dependencies->linear, written) + count_overlapping(&dependencies->enabling, written);
  for (size_t i = 0; i < flat.element_count; ++i) {
    const element *part = flat.elements[i];
    /* { ?x p+ ?z } => { ?x p ?z } */
    if (reads == 1 && repeats_predicate(part, written.predicate) && part->triple.subject == made.subject &&
        part->triple.object == made.object)
      return true;
  }
  if (!find_roles(&flat, ELEMENT_PATH, &form) || !is_repeated_path(flat.link)) return false;
  const slot middle = form.slots[ROLE_MIDDLE];
  const bool is_transitive =
      repeats_predicate(flat.link, written.predicate) && form.middle_end == form.kept_end;
  return reads == 1U + is_transitive && middle != flat.query->prebound.items[ARGUMENT_THIS] &&
         count_parts_with(&flat, middle) == 2;
}
