#include "sparql/plan/print.h"

#include "sparql/algebra/print.h"
#include "sparql/exec/join/side_table.h"
#include "sparql/exec/lateral.h"
#include "sparql/exec/path_search.h"
#include "sparql/exec/selection.h"

#include <math.h>

static void print_chain(const printer *printer, const step *first, int depth);

static void begin_line(const printer *printer, int depth, const char *words) {
  text_format(printer->out, "%*s%s", 2 * depth, "", words);
}

static void print_atom(const printer *printer, const atom *atom, int depth) {
  begin_line(printer, depth, atom->element ? "match " : "focus node $this");
  if (atom->element) print_element(printer, atom->element);
  text_add(printer->out, atom->window.after != 0                             ? "  (new triples; "
                         : atom->element && atom->window.until != UINT32_MAX ? "  (old triples; "
                                                                             : "  (");
  if (atom->estimate <= 1) {
    text_add(printer->out, "about 1 row)\n");
    return;
  }
  text_add(printer->out, "about ");
  text_add_count(printer->out, (uint64_t)ceil(atom->estimate));
  text_add(printer->out, " rows)\n");
}

static void print_selection(const printer *printer, const selection_plan *plan, int depth) {
  print_chain(printer, plan->pattern, depth);
  if (plan->grouping) {
    begin_line(printer, depth, "group\n");
    print_chain(printer, plan->after_grouping, depth);
  }
  if (plan->selection->order.count > 0) begin_line(printer, depth, "sort\n");
  if (plan->selection->distinct) begin_line(printer, depth, "keep distinct rows\n");
}

static void print_keys(const printer *printer, const side_table *table) {
  const char *before = " on ";
  for (size_t i = 0; table->entry && i < table->hidden.count; ++i, before = ", ") {
    text_add(printer->out, before);
    print_slot(printer, table->hidden.items[i]);
  }
  for (size_t i = 0; i < table->keys.count; ++i, before = ", ") {
    text_format(printer->out, "%sthe %svalue of ", before, table->keys.items[i].probe ? "" : "best ");
    print_expression(printer, table->keys.items[i].own);
  }
}

static void print_step(const printer *printer, const step *step, int depth) {
  static const char *const words[] = {
      [STEP_FILTER] = "filter ",
      [STEP_BIND] = "bind ",
      [STEP_LATERAL] = "sub-query for each row,",
      [STEP_UNION] = "union",
      [STEP_OPTIONAL] = "optional",
      [STEP_GRAPH] = "in graph",
      [STEP_ABSENT] = "unless",
      [STEP_PRESENT] = "if there is any",
      [STEP_JOIN_TABLE] = "hash join",
      [STEP_PATH_SEARCH] = "search ",
      [STEP_DEFER] = "for each group",
      [STEP_MINUS_TABLE] = "hash minus",
      [STEP_TRIPLE_TERM] = "triple term",
  };
  const side_table *table = step->table;
  begin_line(printer, depth,
             step->is_negated                       ? "filter out "
             : table && table->dimensions.count > 0 ? "range join"
                                                    : words[step->kind]);
  if (step->path_search) print_element(printer, path_search_element(step->path_search));
  if (step->expression) print_expression(printer, step->expression);
  if (step->kind == STEP_BIND || step->kind == STEP_GRAPH || step->kind == STEP_TRIPLE_TERM ||
      step->lateral) {
    text_add(printer->out, step->kind == STEP_BIND || step->lateral ? " as " : " ");
    print_slot(printer, step->slot);
  }
  if (table) print_keys(printer, table);
  text_add(printer->out, table && table->values ? " with VALUES\n" : "\n");
  if (step->lateral) print_selection(printer, step->lateral->selection, depth + 1);
  if (table && table->selection) print_selection(printer, table->selection, depth + 1);
  for (size_t i = 0; i < step->chains.count; ++i) {
    if (i > 0) begin_line(printer, depth, "or\n");
    print_chain(printer, step->chains.items[i], depth + 1);
  }
}

static void print_chain(const printer *printer, const step *first, int depth) {
  for (const step *step = first; step->kind != STEP_RESUME && step->kind != STEP_YIELD; step = step->next) {
    for (size_t i = 0; i < step->atoms.count; ++i) print_atom(printer, &step->atoms.items[i], depth);
    if (step->kind != STEP_MATCH) print_step(printer, step, depth);
  }
}

void plan_spell(text *out, const execution *execution, const dictionary *terms, const prefix_vec *prefixes) {
  const printer printer = {out, execution->query, terms, prefixes};
  if (execution->roots.count > 0) print_selection(&printer, execution->roots.items[0].plan, 1);
}
