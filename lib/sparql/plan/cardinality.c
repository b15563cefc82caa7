/* How many rows a part of a query will give, from the live sizes of the tables. Only the order of joins rests
 * on these numbers, never an answer. */
#include "sparql/exec/triple_term_step.h"
#include "sparql/plan/plan.h"

#define ROWS_OF_CHECK 0.5      /* a triple whose ends are both known */
#define ROWS_OF_PATH_CHECK 0.9 /* likewise, but costlier, so it comes after those */
#define ROWS_OF_LOOKUP 1.5     /* a hash join on a shared variable */
#define MOST_ROWS_OF_WALK 500.0
#define ROWS_OF_ALL_PAIRS 1e12

typedef struct {
  const execution *execution;
  const known_bindings *known;
} estimator;

window plan_window(const execution *execution, const element *triple) {
  const rule_version *version = execution->version;
  const scope *scope = triple->scope;
  if (execution->session->horizon != 0) return (window){0, execution->session->horizon};
  if (!version || scope->linear_first == scope->linear_last || scope->linear_last > version->delta)
    return ALL_TIME;
  return scope->linear_last == version->delta ? (window){version->since, UINT32_MAX}
                                              : (window){0, version->since};
}

static bool is_constant(const estimator *estimator, slot position) {
  return !slot_is_variable(estimator->execution->query, position);
}

static bool is_known(const estimator *estimator, slot position) {
  return is_constant(estimator, position) || slot_set_has(estimator->known->maybe, position);
}

static double smaller(double left, double right) {
  return left < right ? left : right;
}

static double rows_in(const table *table, window window) {
  return table ? table_size_at(table, window.until) - table_size_at(table, window.after) : 0;
}

static double estimate_any_predicate(const estimator *estimator, const element *triple, window window) {
  enum { ROWS_OF_NODE = 10 };
  const graph *graph = estimator->known->graph;
  const bool sees_all = window.after == 0 && window.until >= graph->now;
  double rows = sees_all ? (double)graph->size : 0;
  for (size_t i = 0; !sees_all && i < graph->tables.count; ++i)
    rows += rows_in(graph->tables.items[i], window);
  const int known_ends =
      is_known(estimator, triple->triple.subject) + is_known(estimator, triple->triple.object);
  const bool known_predicate = is_known(estimator, triple->triple.predicate);
  if (known_ends == 0) return known_predicate && rows > 0 ? 1 + rows / (double)graph->tables.count : rows;
  if (known_ends == 2) return smaller(rows, known_predicate ? ROWS_OF_CHECK : 1);
  if (!known_predicate) return smaller(rows, ROWS_OF_NODE);
  /* More subjects share a value than a subject has values. */
  return smaller(rows, is_known(estimator, triple->triple.subject) ? ROWS_OF_LOOKUP : 2 * ROWS_OF_LOOKUP);
}

static shacl_status estimate_triple(const estimator *estimator, const element *triple, double *rows) {
  const term *row = estimator->execution->row;
  const window window = plan_window(estimator->execution, triple);
  if (!is_constant(estimator, triple->triple.predicate)) {
    *rows = estimate_any_predicate(estimator, triple, window);
    return SHACL_OK;
  }
  const table *table = graph_table(estimator->known->graph, row[triple->triple.predicate]);
  const slot ends[] = {triple->triple.subject, triple->triple.object};
  *rows = rows_in(table, window);
  if (*rows == 0 || (!is_known(estimator, ends[SUBJECT]) && !is_known(estimator, ends[OBJECT])))
    return SHACL_OK;
  const side key = is_known(estimator, ends[SUBJECT]) ? SUBJECT : OBJECT;
  if (is_known(estimator, ends[other_side(key)])) {
    *rows = ROWS_OF_CHECK;
  } else if (is_constant(estimator, ends[key])) {
    TRY(table_index(table, key));
    *rows = smaller(*rows, index_bucket(&table->by[key], row[ends[key]])->count);
  } else {
    *rows = smaller(*rows, table_fan_out(table, key));
  }
  return SHACL_OK;
}

shacl_status plan_refine_estimate(const execution *execution, const known_bindings *known,
                                  const element *triple, double *rows) {
  const estimator estimator = {execution, known};
  const slot ends[] = {triple->triple.subject, triple->triple.object};
  const side key = slot_set_has(known->maybe, ends[SUBJECT]) ? SUBJECT : OBJECT;
  if (!known->graph || !slot_set_has(known->maybe, ends[key]) || is_known(&estimator, ends[other_side(key)]))
    return SHACL_OK;
  const table *table = graph_table(known->graph, execution->row[triple->triple.predicate]);
  const double visible = rows_in(table, plan_window(execution, triple));
  if (visible <= execution->session->few_rows) return SHACL_OK;
  TRY(table_index(table, key));
  const double exact = smaller(visible, 1 + 2 * (double)table->by[key].pairs / table_size(table));
  if (exact > *rows) *rows = exact;
  return SHACL_OK;
}

static double triples_under(const estimator *estimator, const path *path) {
  const graph *graph = estimator->known->graph;
  if (path->kind == PATH_NEGATED) return (double)graph->size;
  if (path->kind == PATH_PREDICATE) {
    return rows_in(graph_table(graph, term_mapped(estimator->execution->session->map, path->predicate)),
                   ALL_TIME);
  }
  double triples = 0;
  for (size_t i = 0; i < path->parts.count; ++i) triples += triples_under(estimator, path->parts.items[i]);
  return triples;
}

static double estimate_path(const estimator *estimator, const element *atom) {
  enum { ROWS_OF_SHORT_PATH = 4 };
  const double triples = triples_under(estimator, atom->path);
  const bool repeats = atom->path->kind == PATH_ZERO_OR_MORE || atom->path->kind == PATH_ONE_OR_MORE;
  const bool nullable = path_is_nullable(atom->path);
  if (triples == 0 && !nullable) return 0;
  switch (is_known(estimator, atom->triple.subject) + is_known(estimator, atom->triple.object)) {
  case 2: return ROWS_OF_PATH_CHECK;
  case 1: return smaller(1 + triples, repeats ? MOST_ROWS_OF_WALK : ROWS_OF_SHORT_PATH);
  default:
    return nullable ? ROWS_OF_ALL_PAIRS : triples * (repeats ? smaller(triples, MOST_ROWS_OF_WALK) : 1);
  }
}

shacl_status plan_estimate_plainly(const execution *execution, const known_bindings *known,
                                   const element *element, double *rows) {
  const estimator estimator = {execution, known};
  *rows = ROWS_OF_LOOKUP;
  if (known->graph && element->kind == ELEMENT_TRIPLE) return estimate_triple(&estimator, element, rows);
  if (known->graph) *rows = estimate_path(&estimator, element);
  return SHACL_OK;
}

static shacl_status estimate_element(const estimator *estimator, const element *element, double *rows);

/* A group is judged by its best way in. A mere check is no way in, unless the group has nothing else to bind.
 */
static shacl_status estimate_group(const estimator *estimator, const group *group, double *rows) {
  double best[2] = {-1, -1}; /* among the checks, and among the parts that bind something */
  for (size_t i = 0; i < group->elements.count; ++i) {
    const element *part = group->elements.items[i];
    if (element_is_ordered(part)) continue;
    TRY(estimate_element(estimator, part, rows));
    if (*rows == 0) return SHACL_OK;
    double *kind = &best[!slot_set_within(part->scope->possible, estimator->known->maybe)];
    if (*kind < 0 || *rows < *kind) *kind = *rows;
  }
  *rows = best[1] >= 0 ? best[1] : best[0] >= 0 ? best[0] : 1;
  return SHACL_OK;
}

static shacl_status estimate_branches(const estimator *estimator, const element *element, double *rows) {
  const rule_version *version = estimator->execution->version;
  const bool holds_delta = version && scope_holds_linear(element->scope, version->delta);
  *rows = 0;
  for (size_t i = 0; i < element->groups.count; ++i) {
    double branch = 0;
    if (holds_delta && !scope_holds_linear(element->groups.items[i]->scope, version->delta)) continue;
    TRY(estimate_group(estimator, element->groups.items[i], &branch));
    *rows += branch;
  }
  return SHACL_OK;
}

static shacl_status estimate_element(const estimator *estimator, const element *element, double *rows) {
  const known_bindings *known = estimator->known;
  const bool joined = slot_sets_meet_outside(element->scope->possible, known->maybe, known->fixed);
  *rows = ROWS_OF_LOOKUP;
  switch (element->kind) {
  case ELEMENT_TRIPLE:
  case ELEMENT_PATH:
    TRY(plan_estimate_plainly(estimator->execution, known, element, rows));
    return triple_terms_estimate(estimator->execution, known, element, rows);
  case ELEMENT_GROUP:
  case ELEMENT_UNION:
  case ELEMENT_OPTIONAL: return estimate_branches(estimator, element, rows);
  case ELEMENT_MINUS:
  case ELEMENT_BIND: *rows = 1; return SHACL_OK;
  case ELEMENT_VALUES:
    *rows = joined ? smaller(1, (double)element->values.row_count) : (double)element->values.row_count;
    return SHACL_OK;
  case ELEMENT_SELECT:
    if (joined || (element->selection->grouped && element->selection->keys.count == 0)) return SHACL_OK;
    TRY(estimate_group(estimator, element->selection->where, rows));
    *rows = smaller(*rows, (double)element->selection->limit);
    return SHACL_OK;
  default:
    if (!joined) *rows = MOST_ROWS_OF_WALK;
    return SHACL_OK;
  }
}

shacl_status plan_estimate(const execution *execution, const known_bindings *known, const element *element,
                           double *rows) {
  return estimate_element(&(estimator){execution, known}, element, rows);
}
