/* What a query matched for one solution. The solution does not say which branch of a UNION gave it, nor what
 * a sub-query or an EXISTS hid, so those parts are run again with the known variables filled in. */
#include "explain/prover.h"
#include "sparql/algebra/lateral.h"
#include "sparql/algebra/print.h"
#include "sparql/algebra/scope.h"

typedef struct {
  prover *prover;
  const query *query;
  execution *execution;
} citation;

typedef struct {
  const citation *citation;
  const wanted_binding *wanted;
  size_t wanted_count;
  bool takes_all;
  VEC(const term *) rows;
} found_rows;

static shacl_status keep_row(void *context, const term *row) {
  found_rows *found = context;
  for (size_t i = 0; i < found->wanted_count; ++i) {
    if (row[found->wanted[i].variable] != found->wanted[i].value) return SHACL_OK;
  }
  arena *scratch = &found->citation->prover->scratch;
  const term *copy = arena_copy(scratch, row, found->citation->query->slots.count, sizeof *row);
  if (!copy) return SHACL_NO_MEMORY;
  TRY(ARENA_PUSH(scratch, &found->rows, copy));
  return found->takes_all ? SHACL_OK : STATUS_STOP;
}

/* BNODE() or RAND() would not give the same again. */
static void forget_impure(const group *group, term *row) {
  for (size_t i = 0; i < group->elements.count; ++i) {
    const element *element = group->elements.items[i];
    if (element->scope->pure) continue;
    if (element->kind == ELEMENT_BIND || element->kind == ELEMENT_LATERAL) row[element->slot] = NO_TERM;
    if (element->kind == ELEMENT_SELECT) forget_impure(element->selection->where, row);
    for (size_t k = 0; k < element->groups.count; ++k) forget_impure(element->groups.items[k], row);
  }
}

static shacl_status solve(const group *group, const assignment *assignments, size_t count, const term *row,
                          found_rows *found) {
  const citation *citation = found->citation;
  term *known = arena_copy(&citation->prover->scratch, row, citation->query->slots.count, sizeof *row);
  if (!known) return SHACL_NO_MEMORY;
  forget_impure(group, known);
  return execution_complete(citation->execution, group, assignments, count, known, keep_row, found);
}

/* `*out` is NULL if there is no solution. */
static shacl_status solve_once(const citation *citation, const group *group, const term *row,
                               const term **out) {
  found_rows found = {citation};
  TRY(solve(group, NULL, 0, row, &found));
  *out = found.rows.count > 0 ? found.rows.items[0] : NULL;
  return SHACL_OK;
}

static shacl_status test_against_whole(const citation *citation, const group *group, const term *row) {
  prover *prover = citation->prover;
  session *session = prover->session;
  const graph *part = session->dataset.default_graph;
  const stamp horizon = session->horizon;
  const term *match = NULL;
  session->dataset.default_graph = prover->whole;
  session->horizon = prover->whole_horizon;
  const shacl_status status = solve_once(citation, group, row, &match);
  session->dataset.default_graph = part;
  session->horizon = horizon;
  prover->denies_a_fact |= match != NULL;
  return status;
}

static shacl_status is_pattern_marked(const citation *citation, triple_pattern pattern, term mark, bool *is) {
  const slot_info *slots = citation->query->slots.items;
  const slot topic = slots[pattern.predicate].constant == RDF_TYPE ? pattern.object : pattern.predicate;
  return is_marked(citation->prover->run.shapes, slots[topic].constant, mark, is);
}

static shacl_status find_helper(const citation *citation, const group *group, bool *has) {
  for (size_t i = 0; !*has && i < group->elements.count; ++i) {
    const element *element = group->elements.items[i];
    if (element->kind == ELEMENT_TRIPLE)
      TRY(is_pattern_marked(citation, element->triple, LIBSHACL_HELPER, has));
    if (element->kind == ELEMENT_PATH)
      TRY(find_helper_in_path(citation->prover->run.shapes, element->path, has));
    if (element->selection) TRY(find_helper(citation, element->selection->where, has));
    for (size_t k = 0; k < element->groups.count; ++k)
      TRY(find_helper(citation, element->groups.items[k], has));
  }
  return SHACL_OK;
}

static shacl_status cite_no_match(const citation *citation, const group *group, const term *row) {
  prover *prover = citation->prover;
  bool left_out = false, is_helper = false;
  for (size_t i = 0; i < group->elements.count; ++i) {
    if (group->elements.items[i]->kind != ELEMENT_TRIPLE) continue;
    TRY(is_pattern_marked(citation, group->elements.items[i]->triple, LIBSHACL_BOOKKEEPING, &left_out));
    if (left_out) return SHACL_OK;
  }
  TRY(find_helper(citation, group, &is_helper));
  const store *store = prover->run.store;
  const printer printer = {
      &prover->words, citation->query, &prover->run.shapes->store->terms, &store->prefixes, row,
      &store->terms};
  if (group->elements.count == 1 && group->filters.count == 0) {
    print_element(&printer, group->elements.items[0]);
  } else {
    print_group(&printer, group);
  }
  TRY(cite_absence(prover, is_helper));
  return prover->whole ? test_against_whole(citation, group, row) : SHACL_OK;
}

static shacl_status cite_group(const citation *citation, const group *group, const term *row);

static shacl_status cite_match_or_none(const citation *citation, const group *group, const term *row) {
  const term *match = NULL;
  TRY(solve_once(citation, group, row, &match));
  return match ? cite_group(citation, group, match) : cite_no_match(citation, group, row);
}

static shacl_status cite_call(const citation *citation, const expression *call, const term *row) {
  prover *prover = citation->prover;
  const function *called = (const function *)call->function;
  if (!called || called->kind == FUNCTION_HOST || called->kind == FUNCTION_FAIL ||
      prover->depth >= MAX_CITED_DEPTH)
    return SHACL_OK;
  const size_t count = called->kind == FUNCTION_SPARQL ? called->body->query->prebound.count : 1;
  term *arguments = arena_alloc(&prover->scratch, count, sizeof *arguments);
  if (!arguments) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < call->arguments.count && i < count; ++i)
    TRY(execution_evaluate(citation->execution, call->arguments.items[i], row, &arguments[i], NULL));
  if (called->kind == FUNCTION_CONFORMS)
    return arguments[0] ? cite_verdict(prover, called->shape, arguments[0]) : SHACL_OK;
  arguments[count - 1] = LIBSHACL_SHAPES_GRAPH;
  bool found = false;
  ++prover->depth;
  TRY(cite_answer(prover, called->body, arguments, NULL, 0, &found));
  --prover->depth;
  return found || called->body->query->form != QUERY_ASK ? SHACL_OK
                                                         : cite_no_solution(prover, called->body, arguments);
}

static bool reads_graph(const expression *expression) {
  bool reads = expression->kind == EXPRESSION_EXISTS || expression->kind == EXPRESSION_FUNCTION;
  for (size_t i = 0; !reads && i < expression->arguments.count; ++i)
    reads = reads_graph(expression->arguments.items[i]);
  return reads;
}

static shacl_status cite_expression(const citation *citation, const expression *expression, const term *row);

/* One true operand is all that || needs, and one false one all that && does; IF needs only one branch. */
static shacl_status cite_deciding_operands(const citation *citation, const expression *choice,
                                           const term *row, bool *decided) {
  expression *const *operands = choice->arguments.items;
  bool holds = false;
  *decided = true;
  if (choice->kind == EXPRESSION_IF) {
    TRY(execution_evaluate(citation->execution, operands[0], row, NULL, &holds));
    TRY(cite_expression(citation, operands[0], row));
    return cite_expression(citation, operands[holds ? 1 : 2], row);
  }
  for (size_t i = 0; i < choice->arguments.count; ++i) {
    TRY(execution_evaluate(citation->execution, operands[i], row, NULL, &holds));
    if (holds == (choice->kind == EXPRESSION_OR)) return cite_expression(citation, operands[i], row);
  }
  *decided = false;
  return SHACL_OK;
}

static shacl_status cite_expression(const citation *citation, const expression *expression, const term *row) {
  if (!expression || !reads_graph(expression)) return SHACL_OK;
  if (expression->kind == EXPRESSION_EXISTS) return cite_match_or_none(citation, expression->pattern, row);
  bool decided = false;
  if (expression->kind == EXPRESSION_OR || expression->kind == EXPRESSION_AND ||
      expression->kind == EXPRESSION_IF)
    TRY(cite_deciding_operands(citation, expression, row, &decided));
  for (size_t i = 0; !decided && i < expression->arguments.count; ++i)
    TRY(cite_expression(citation, expression->arguments.items[i], row));
  return expression->kind == EXPRESSION_FUNCTION ? cite_call(citation, expression, row) : SHACL_OK;
}

static size_t count_bound(const citation *citation, slot_set variables, const term *row, bool bound) {
  size_t count = 0;
  for (slot i = 0; i < citation->query->slots.count; ++i)
    count += slot_set_has(variables, i) && (row[i] != NO_TERM) == bound;
  return count;
}

/* The branch that matches, accounts for the most bindings, and needs the fewest new ones. */
static shacl_status cite_union(const citation *citation, const element *element, const term *row) {
  const group *best = NULL;
  const term *best_row = NULL;
  size_t best_score = 0;
  for (size_t i = 0; i < element->groups.count; ++i) {
    const group *branch = element->groups.items[i];
    const bool is_complete = count_bound(citation, branch->scope->certain, row, false) == 0;
    const size_t score = count_bound(citation, branch->scope->possible, row, true) +
                         (is_complete ? citation->query->slots.count : 0);
    const term *match = NULL;
    if (best && score <= best_score) continue;
    TRY(solve_once(citation, branch, row, &match));
    if (!match) continue;
    best = branch;
    best_row = match;
    best_score = score;
  }
  return best ? cite_group(citation, best, best_row) : SHACL_OK;
}

static shacl_status cite_assignments(const citation *citation, const assignment *assignments, size_t count,
                                     const term *row) {
  for (size_t i = 0; i < count; ++i) TRY(cite_expression(citation, assignments[i].expression, row));
  return SHACL_OK;
}

/* The variable under which a MIN, MAX or SAMPLE is selected as it is, or NO_SLOT. */
static slot picked_as(const selection *selection, const aggregate *aggregate) {
  const bool picks = aggregate->kind == AGGREGATE_MIN || aggregate->kind == AGGREGATE_MAX ||
                     aggregate->kind == AGGREGATE_SAMPLE;
  for (size_t i = 0; picks && i < selection->assignments.count; ++i) {
    const assignment *assigned = &selection->assignments.items[i];
    if (assigned->expression->kind == EXPRESSION_SLOT && assigned->expression->slot == aggregate->target)
      return assigned->target;
  }
  return NO_SLOT;
}

static bool only_picks(const selection *selection, const term *row) {
  for (size_t i = 0; i < selection->aggregates.count; ++i) {
    const slot picked = picked_as(selection, &selection->aggregates.items[i]);
    if (picked == NO_SLOT || row[picked] == NO_TERM) return false;
  }
  return selection->aggregates.count > 0;
}

static shacl_status solve_for_pick(const selection *selection, const aggregate *aggregate, const term *row,
                                   found_rows *found) {
  arena *scratch = &found->citation->prover->scratch;
  const size_t keys = selection->keys.count;
  assignment *assignments = arena_alloc(scratch, keys + 1, sizeof *assignments);
  term *known = arena_copy(scratch, row, found->citation->query->slots.count, sizeof *row);
  if (!assignments || !known) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < keys; ++i) assignments[i] = selection->keys.items[i];
  assignments[keys] = (assignment){aggregate->argument, picked_as(selection, aggregate)};
  if (aggregate->argument->kind == EXPRESSION_SLOT)
    known[aggregate->argument->slot] = row[assignments[keys].target];
  return solve(selection->where, assignments, keys + 1, known, found);
}

/* An aggregate that picks a value rests on a solution with that value, any other on all in its group. */
static shacl_status solve_for_group(const selection *selection, const term *row, found_rows *found) {
  for (size_t i = 0; only_picks(selection, row) && i < selection->aggregates.count; ++i)
    TRY(solve_for_pick(selection, &selection->aggregates.items[i], row, found));
  found->takes_all = selection->aggregates.count > 0;
  return found->rows.count > 0
             ? SHACL_OK
             : solve(selection->where, selection->keys.items, selection->keys.count, row, found);
}

static shacl_status cite_selection(const citation *citation, const selection *selection, const term *row) {
  const assignment *assignments = selection->grouped ? selection->keys.items : selection->assignments.items;
  const size_t count = selection->grouped ? selection->keys.count : selection->assignments.count;
  if (!selection->grouped && count_bound(citation, selection->where->scope->certain, row, false) == 0) {
    TRY(cite_group(citation, selection->where, row));
    return cite_assignments(citation, assignments, count, row);
  }
  found_rows found = {citation};
  TRY(selection->grouped ? solve_for_group(selection, row, &found)
                         : solve(selection->where, assignments, count, row, &found));
  if (found.rows.count == 0 && !selection->grouped) TRY(solve(selection->where, NULL, 0, row, &found));
  if (found.rows.count == 0 && selection->grouped) return cite_no_match(citation, selection->where, row);
  for (size_t i = 0; i < found.rows.count; ++i) {
    TRY(cite_group(citation, selection->where, found.rows.items[i]));
    TRY(cite_assignments(citation, assignments, count, found.rows.items[i]));
  }
  return SHACL_OK;
}

static term term_at(const citation *citation, const term *row, slot position) {
  const term constant = citation->query->slots.items[position].constant;
  return constant ? citation->prover->run.map[constant] : row[position];
}

static bool has_pattern(const group *group) {
  for (size_t i = 0; i < group->elements.count; ++i) {
    const element *part = group->elements.items[i];
    if (part->kind == ELEMENT_TRIPLE || part->kind == ELEMENT_PATH) return true;
    if (part->selection && has_pattern(part->selection->where)) return true;
    for (size_t k = 0; k < part->groups.count; ++k) {
      if (has_pattern(part->groups.items[k])) return true;
    }
  }
  return false;
}

static shacl_status cite_no_value(const citation *citation, const selection *selection, const term *known) {
  return has_pattern(selection->where) ? cite_no_match(citation, selection->where, known) : SHACL_OK;
}

/* Of a slice, the value's place among the others is a premise too. */
static shacl_status cite_lateral_solutions(const citation *citation, const selection *selection, term value,
                                           const term *known) {
  const bool is_one_solution = value != NO_TERM && selection_is_per_solution(selection);
  const assignment *assignments = selection->grouped ? selection->keys.items : selection->assignments.items;
  const size_t count = selection->grouped ? selection->keys.count : selection->assignments.count;
  const wanted_binding wanted = {selection->projection.items[0], value};
  found_rows found = {citation, &wanted, is_one_solution && selection->where->scope->pure, !is_one_solution};
  TRY(solve(selection->where, assignments, count, known, &found));
  if (found.rows.count == 0) return cite_no_value(citation, selection, known);
  for (size_t i = 0; i < found.rows.count; ++i) {
    TRY(cite_group(citation, selection->where, found.rows.items[i]));
    TRY(cite_assignments(citation, assignments, count, found.rows.items[i]));
  }
  return SHACL_OK;
}

static shacl_status cite_lateral(const citation *citation, const element *element, const term *row) {
  const lateral *lateral = element->lateral;
  term *known = arena_copy(&citation->prover->scratch, row, citation->query->slots.count, sizeof *row);
  if (!known) return SHACL_NO_MEMORY;
  bool ran = true;
  for (size_t i = 0; i < lateral->parameters.count; ++i) {
    const lateral_parameter given = lateral->parameters.items[i];
    known[given.inner] = term_at(citation, row, given.outer);
    ran &= !given.required || known[given.inner] != NO_TERM;
  }
  if (ran && element->expression)
    TRY(execution_evaluate(citation->execution, element->expression, row, NULL, &ran));
  if (!ran) return SHACL_OK;
  /* It may have failed, and would again. */
  if (lateral->catches && row[element->slot] == NO_TERM)
    return cite_no_value(citation, element->selection, known);
  return cite_lateral_solutions(citation, element->selection, row[element->slot], known);
}

static shacl_status cite_element(const citation *citation, const element *element, const term *row) {
  const triple_pattern slots = element->triple;
  const term *match = NULL;
  TRY(task_tick(citation->prover->task));
  switch (element->kind) {
  case ELEMENT_TRIPLE:
    return cite_triple(citation->prover,
                       (triple){term_at(citation, row, slots.subject),
                                term_at(citation, row, slots.predicate),
                                term_at(citation, row, slots.object)},
                       NULL);
  case ELEMENT_PATH:
    return cite_route(citation->prover, term_at(citation, row, slots.subject), element->path,
                      term_at(citation, row, slots.object), NULL);
  case ELEMENT_GROUP: return cite_group(citation, element->groups.items[0], row);
  case ELEMENT_UNION: return cite_union(citation, element, row);
  case ELEMENT_SELECT: return cite_selection(citation, element->selection, row);
  case ELEMENT_OPTIONAL: return cite_match_or_none(citation, element->groups.items[0], row);
  case ELEMENT_MINUS:
    TRY(solve_once(citation, element->groups.items[0], row, &match));
    return match ? SHACL_OK : cite_no_match(citation, element->groups.items[0], row);
  case ELEMENT_LATERAL: return cite_lateral(citation, element, row);
  case ELEMENT_BIND: return cite_expression(citation, element->expression, row);
  case ELEMENT_GRAPH: /* holds no triple of the data */
  case ELEMENT_VALUES: break;
  }
  return SHACL_OK;
}

static shacl_status cite_group(const citation *citation, const group *group, const term *row) {
  for (size_t i = 0; i < group->elements.count; ++i)
    TRY(cite_element(citation, group->elements.items[i], row));
  for (size_t i = 0; i < group->filters.count; ++i)
    TRY(cite_expression(citation, group->filters.items[i], row));
  return SHACL_OK;
}

static shacl_status citation_start(prover *prover, const shape_query *query, citation *out) {
  *out = (citation){prover, query->query};
  return prover_execution(prover, query, &out->execution);
}

shacl_status cite_solution(prover *prover, const shape_query *query, const term *row) {
  citation citation;
  TRY(citation_start(prover, query, &citation));
  return cite_selection(&citation, query->query->selection, row);
}

shacl_status cite_no_solution(prover *prover, const shape_query *query, const term *arguments) {
  citation citation;
  TRY(citation_start(prover, query, &citation));
  term *row = arena_alloc(&prover->scratch, query->query->slots.count, sizeof *row);
  if (!row) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < query->query->prebound.count; ++i)
    row[query->query->prebound.items[i]] = arguments[i];
  return cite_no_match(&citation, query->query->selection->where, row);
}

shacl_status cite_answer(prover *prover, const shape_query *query, const term *arguments,
                         const wanted_binding *wanted, size_t count, bool *found) {
  citation citation;
  TRY(citation_start(prover, query, &citation));
  found_rows answers = {&citation, wanted, count};
  TRY(execution_run(citation.execution, arguments, keep_row, &answers));
  *found = answers.rows.count > 0;
  return *found ? cite_selection(&citation, query->query->selection, answers.rows.items[0]) : SHACL_OK;
}
