#include "sparql/algebra/print.h"

#include "rdf/spell.h"
#include "sparql/algebra/lateral.h"
#include "sparql/functions/builtin.h"

#include <inttypes.h>

const char *aggregate_name(aggregate_kind kind) {
  static const char *const names[] = {[AGGREGATE_COUNT] = "COUNT",
                                      [AGGREGATE_SUM] = "SUM",
                                      [AGGREGATE_AVG] = "AVG",
                                      [AGGREGATE_MIN] = "MIN",
                                      [AGGREGATE_MAX] = "MAX",
                                      [AGGREGATE_SAMPLE] = "SAMPLE",
                                      [AGGREGATE_GROUP_CONCAT] = "GROUP_CONCAT"};
  return names[kind];
}

static void put(const printer *printer, const char *words) {
  text_add(printer->out, words);
}

static void print_triple(const printer *printer, triple_pattern triple, const path *path);

void print_slot(const printer *printer, slot printed) {
  const slot_info *info = printed == NO_SLOT ? NULL : &printer->query->slots.items[printed];
  if (!info) {
    put(printer, "UNDEF");
  } else if (info->constant != NO_TERM) {
    spell_term(printer->out, printer->terms, printer->prefixes, info->constant);
  } else if (printer->row && printer->row[printed] != NO_TERM) {
    spell_term(printer->out, printer->row_terms, printer->prefixes, printer->row[printed]);
  } else if (info->parts) {
    put(printer, "<<( ");
    print_triple(printer, *info->parts, NULL);
    put(printer, " )>>");
  } else if (info->name) {
    put(printer, "?");
    text_add_printable(printer->out, span_of(info->name), false);
  } else {
    text_format(printer->out, "_:%u", printed);
  }
}

static void print_slots(const printer *printer, const slot *slots, size_t first, size_t end) {
  for (size_t i = first; i < end; ++i) {
    if (i > first) put(printer, " ");
    print_slot(printer, slots[i]);
  }
}

static void print_arguments(const printer *printer, const expression *call, size_t first,
                            const char *between) {
  put(printer, "(");
  for (size_t i = first; i < call->arguments.count; ++i) {
    if (i > first) text_format(printer->out, *between == ',' ? "%s " : " %s ", between);
    print_expression(printer, call->arguments.items[i]);
  }
  put(printer, ")");
}

static void print_call(const printer *printer, const char *name, const expression *call) {
  put(printer, name);
  print_arguments(printer, call, 0, ",");
}

static void print_builtin(const printer *printer, const expression *call) {
  const span name = span_of(call->builtin->name), unary = span_of("unary");
  if (strchr(name.bytes, ':')) {
    spell_iri(printer->out, printer->prefixes, name);
    print_call(printer, "", call);
  } else if (strchr("=!<>+-*/", *name.bytes)) {
    print_arguments(printer, call, 0, name.bytes);
  } else {
    print_call(printer, name.bytes + (span_starts_with(name, unary) ? unary.length : 0), call);
  }
}

void print_expression(const printer *printer, const expression *expression) {
  switch (expression->kind) {
  case EXPRESSION_SLOT: print_slot(printer, expression->slot); break;
  case EXPRESSION_BUILTIN: print_builtin(printer, expression); break;
  case EXPRESSION_OR: print_arguments(printer, expression, 0, "||"); break;
  case EXPRESSION_AND: print_arguments(printer, expression, 0, "&&"); break;
  case EXPRESSION_IF: print_call(printer, "IF", expression); break;
  case EXPRESSION_COALESCE: print_call(printer, "COALESCE", expression); break;
  case EXPRESSION_FUNCTION:
    print_slot(printer, expression->slot);
    print_call(printer, "", expression);
    break;
  case EXPRESSION_NOT:
    put(printer, expression->arguments.items[0]->kind == EXPRESSION_EXISTS ? "NOT " : "!");
    print_expression(printer, expression->arguments.items[0]);
    break;
  case EXPRESSION_IN:
    put(printer, "(");
    print_expression(printer, expression->arguments.items[0]);
    put(printer, " IN ");
    print_arguments(printer, expression, 1, ",");
    put(printer, ")");
    break;
  case EXPRESSION_BOUND:
    put(printer, "BOUND(");
    print_slot(printer, expression->slot);
    put(printer, ")");
    break;
  case EXPRESSION_EXISTS:
    put(printer, "EXISTS ");
    print_group(printer, expression->pattern);
    break;
  }
}

static void print_target(const printer *printer, slot target) {
  put(printer, " AS ");
  print_slot(printer, target);
  put(printer, ")");
}

static void print_assignment(const printer *printer, assignment assignment) {
  put(printer, " (");
  print_expression(printer, assignment.expression);
  print_target(printer, assignment.target);
}

static void print_aggregate(const printer *printer, const aggregate *aggregate) {
  text_format(printer->out, " (%s(%s", aggregate_name(aggregate->kind),
              aggregate->distinct ? "DISTINCT " : "");
  if (aggregate->argument) print_expression(printer, aggregate->argument);
  if (!aggregate->argument) put(printer, "*");
  if (aggregate->kind == AGGREGATE_GROUP_CONCAT) {
    put(printer, "; SEPARATOR=\"");
    text_add_printable(printer->out, aggregate->separator, false);
    put(printer, "\"");
  }
  put(printer, ")");
  print_target(printer, aggregate->target);
}

static void print_having(const printer *printer, const selection *selection) {
  for (size_t i = 0; i < selection->having.count; ++i) {
    put(printer, i == 0 ? " HAVING " : " ");
    print_expression(printer, selection->having.items[i]);
  }
}

/* The pattern, then the modifiers in the order that they apply. */
static void print_body(const printer *printer, const selection *selection) {
  put(printer, " WHERE ");
  print_group(printer, selection->where);
  if (selection->grouped) put(printer, selection->keys.count > 0 ? " GROUP BY" : " GROUP");
  for (size_t i = 0; i < selection->keys.count; ++i) print_assignment(printer, selection->keys.items[i]);
  if (selection->aggregates.count > 0) put(printer, " AGGREGATE");
  for (size_t i = 0; i < selection->aggregates.count; ++i)
    print_aggregate(printer, &selection->aggregates.items[i]);
  if (!selection->having_last) print_having(printer, selection);
  if (selection->values) {
    put(printer, " ");
    print_element(printer, selection->values);
  }
  if (selection->assignments.count > 0) put(printer, " EXTEND");
  for (size_t i = 0; i < selection->assignments.count; ++i)
    print_assignment(printer, selection->assignments.items[i]);
  if (selection->having_last) print_having(printer, selection);
  for (size_t i = 0; i < selection->order.count; ++i) {
    put(printer, i == 0 ? " ORDER BY " : " ");
    if (selection->order.items[i].descending) put(printer, "DESC ");
    print_expression(printer, selection->order.items[i].expression);
  }
  if (selection->offset > 0) text_format(printer->out, " OFFSET %" PRIu64, selection->offset);
  if (selection->limit != NO_LIMIT) text_format(printer->out, " LIMIT %" PRIu64, selection->limit);
}

static void print_list(const printer *printer, const char *keyword, const slot_vec *slots) {
  put(printer, keyword);
  if (slots->count > 0) put(printer, " ");
  print_slots(printer, slots->items, 0, slots->count);
}

static void print_projection(const printer *printer, const selection *selection) {
  print_list(printer, selection->distinct ? "SELECT DISTINCT" : "SELECT", &selection->projection);
}

static void print_values(const printer *printer, const element *table) {
  const size_t width = table->values.columns.count;
  put(printer, "VALUES (");
  print_slots(printer, table->values.columns.items, 0, width);
  put(printer, ") {");
  for (size_t row = 0; row < table->values.row_count; ++row) {
    put(printer, " (");
    print_slots(printer, table->values.cells.items, row * width, (row + 1) * width);
    put(printer, ")");
  }
  put(printer, " }");
}

static void print_triple(const printer *printer, triple_pattern triple, const path *path) {
  print_slot(printer, triple.subject);
  put(printer, " ");
  if (path) path_spell(printer->out, printer->terms, printer->prefixes, path);
  if (!path) print_slot(printer, triple.predicate);
  put(printer, " ");
  print_slot(printer, triple.object);
}

static void print_lateral(const printer *printer, const element *element) {
  const lateral *lateral = element->lateral;
  put(printer, lateral->optional ? "OPTIONAL LATERAL (" : "LATERAL (");
  for (size_t i = 0; i < lateral->parameters.count; ++i) {
    put(printer, "(");
    print_slot(printer, lateral->parameters.items[i].outer);
    print_target(printer, lateral->parameters.items[i].inner);
    put(printer, " ");
  }
  if (element->expression) {
    put(printer, "IF ");
    print_expression(printer, element->expression);
    put(printer, " ");
  }
  print_projection(printer, element->selection);
  print_body(printer, element->selection);
  print_target(printer, element->slot);
}

void print_element(const printer *printer, const element *element) {
  switch (element->kind) {
  case ELEMENT_TRIPLE:
  case ELEMENT_PATH: print_triple(printer, element->triple, element->path); break;
  case ELEMENT_GROUP:
  case ELEMENT_UNION: break;
  case ELEMENT_OPTIONAL: put(printer, "OPTIONAL "); break;
  case ELEMENT_MINUS: put(printer, "MINUS "); break;
  case ELEMENT_VALUES: print_values(printer, element); break;
  case ELEMENT_GRAPH:
    put(printer, "GRAPH ");
    print_slot(printer, element->slot);
    put(printer, " ");
    break;
  case ELEMENT_SELECT:
    print_projection(printer, element->selection);
    print_body(printer, element->selection);
    break;
  case ELEMENT_LATERAL: print_lateral(printer, element); break;
  case ELEMENT_BIND:
    put(printer, "BIND");
    print_assignment(printer, (assignment){element->expression, element->slot});
    break;
  }
  for (size_t i = 0; i < element->groups.count; ++i) {
    if (i > 0) put(printer, " UNION ");
    print_group(printer, element->groups.items[i]);
  }
}

void print_group(const printer *printer, const group *group) {
  put(printer, "{");
  for (size_t i = 0; i < group->elements.count; ++i) {
    put(printer, i == 0 ? " " : " . ");
    print_element(printer, group->elements.items[i]);
  }
  for (size_t i = 0; i < group->filters.count; ++i) {
    put(printer, " FILTER ");
    print_expression(printer, group->filters.items[i]);
  }
  put(printer, " }");
}

static void print_template(const printer *printer) {
  put(printer, "CONSTRUCT {");
  for (size_t i = 0; i < printer->query->template.count; ++i) {
    put(printer, i == 0 ? " " : " . ");
    print_triple(printer, printer->query->template.items[i], NULL);
  }
  put(printer, " }");
}

void print_query(const printer *printer) {
  const query *query = printer->query;
  switch (query->form) {
  case QUERY_SELECT: print_projection(printer, query->selection); break;
  case QUERY_ASK: put(printer, "ASK"); break;
  case QUERY_CONSTRUCT: print_template(printer); break;
  case QUERY_DESCRIBE: print_list(printer, "DESCRIBE", &query->described); break;
  }
  if (query->from.count > 0) print_list(printer, " FROM", &query->from);
  if (query->from_named.count > 0) print_list(printer, " FROM NAMED", &query->from_named);
  print_body(printer, query->selection);
}
