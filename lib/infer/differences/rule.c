#include "infer/differences/rule.h"

#include "sparql/functions/builtin.h"

typedef struct {
  const difference_rows *rows;
  rule_output *output;
  term *row;
  uint32_t *logged; /* for each of the system's lists, the same list in the log of derivations */
  text words;
} solving;

static shacl_status log_links(solving *solving) {
  const difference_system *system = &solving->rows->system;
  const rule_output *output = solving->output;
  uint32_t *logged = solving->logged =
      heap_zeroed(output->task->heap, system->links.count + 1, sizeof *logged);
  if (!logged) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < system->links.count; ++i) {
    const proof_link link = system->links.items[i];
    const rule_solution solution = {
        output->rule, output->graph->now, solving->row, output->query->slots.count, {{logged[link.rest]}}};
    TRY(task_tick(output->task));
    difference_rows_recall(solving->rows, link.row, solving->row);
    TRY(derivations_add_support(output->log, &solution, &logged[i + 1]));
  }
  return SHACL_OK;
}

static void bind(const solving *solving, difference_variable variable, term value) {
  if (solving->rows->slots[variable] != NO_SLOT) solving->row[solving->rows->slots[variable]] = value;
}

static shacl_status bind_number(solving *solving, difference_variable variable, amount number) {
  term value = NO_TERM;
  text_truncate(&solving->words, 0);
  const bool is_whole = amount_spell(&solving->words, number, solving->rows->scale);
  TRY(text_status(&solving->words));
  TRY(dictionary_literal(solving->output->terms, text_span(&solving->words),
                         is_whole ? XSD_INTEGER : XSD_DECIMAL, &value));
  bind(solving, variable, value);
  return SHACL_OK;
}

static shacl_status bind_outcome(solving *solving, const outcome *found) {
  const bool is_open = found->amount.steps > 0;
  switch (found->kind) {
  case IN_CONFLICT:
    bind(solving, VARIABLE_CONFLICT, solving->rows->nodes.items[found->leader]);
    return bind_number(solving, VARIABLE_EXCESS, found->amount);
  case LOWER_BOUND:
    return bind_number(solving, is_open ? VARIABLE_IS_MORE_THAN : VARIABLE_IS_AT_LEAST, found->amount);
  case UPPER_BOUND:
    return bind_number(solving, is_open ? VARIABLE_IS_LESS_THAN : VARIABLE_IS_AT_MOST,
                       amount_negate(found->amount));
  case ENTAILED: bind(solving, VARIABLE_ENTAILED, solving->row[solving->rows->slots[VARIABLE_ASK]]); break;
  }
  return SHACL_OK;
}

static shacl_status fire_outcome(solving *solving, const outcome *found) {
  rule_output *output = solving->output;
  const uint32_t *logged = solving->logged;
  const rule_solution solution = {output->rule,
                                  output->graph->now,
                                  solving->row,
                                  output->query->slots.count,
                                  {{logged[found->proof[0]], logged[found->proof[1]]}}};
  const size_t first = output->made->count;
  TRY(task_tick(output->task));
  difference_rows_recall(solving->rows, found->row, solving->row);
  TRY(bind_outcome(solving, found));
  ++output->solutions;
  TRY(explain_nesting_limit(output->task, query_instantiate(output->query, solving->row, output->terms,
                                                            output->task->heap, output->made)));
  for (size_t i = first; output->log && i < output->made->count; ++i)
    TRY(record_derivation(output->log, output->graph, output->made->items[i], &solution));
  return rule_output_compact(output);
}

static shacl_status warn_of_undecided(solving *solving) {
  const run *run = solving->rows->run;
  text_truncate(&solving->words, 0);
  rule_spell(&solving->words, run->shapes, solving->rows->rule);
  TRY(text_status(&solving->words));
  const char *name = text_string(&solving->words);
  return task_warn_about(run->task, (warning_info){UNCHECKED_UNDECIDED, name},
                         rule_place(run->shapes, solving->rows->rule),
                         "%s left some of its questions open, as too many of them need a long search", name);
}

shacl_status difference_rule_solve(difference_rows *rows, execution *execution, const term *focus,
                                   size_t count) {
  term arguments[MOST_RULE_ARGUMENTS];
  find_difference_variables(rows->rule->query->query, rows->slots);
  run_rule_arguments(rows->run, rows->rule, arguments);
  for (size_t i = 0; i < count; ++i) {
    arguments[ARGUMENT_THIS] = focus[i];
    TRY(execution_run(execution, arguments, difference_rows_take, rows));
  }
  TRY(difference_rows_finish(rows));
  return system_solve(&rows->system);
}

static shacl_status fire_outcomes(solving *solving) {
  const difference_system *system = &solving->rows->system;
  TRY(log_links(solving));
  for (size_t i = 0; i < system->outcomes.count; ++i) TRY(fire_outcome(solving, &system->outcomes.items[i]));
  return system->undecided > 0 ? warn_of_undecided(solving) : SHACL_OK;
}

shacl_status difference_rule_fill_in(const difference_rows *rows, rule_output *output) {
  heap *heap = rows->run->task->heap;
  solving solving = {rows, output, heap_alloc(heap, output->query->slots.count, sizeof(term)),
                     .words.heap = heap};
  const shacl_status status = solving.row ? fire_outcomes(&solving) : SHACL_NO_MEMORY;
  heap_free(solving.row);
  heap_free(solving.logged);
  text_free(&solving.words);
  return status;
}

shacl_status difference_rule_fire(const run *run, const rule *rule, execution *execution, const term *focus,
                                  size_t count, rule_output *output) {
  difference_rows rows = {run, rule, {run->task, .proves = output->log != NULL}};
  shacl_status status = difference_rule_solve(&rows, execution, focus, count);
  if (status == SHACL_OK) status = difference_rule_fill_in(&rows, output);
  difference_rows_free(&rows);
  return status;
}
