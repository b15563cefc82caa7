/* Makes whole queries of node expressions, which shapes/expressions reads and lowers. */
#include "shapes/expressions/lowering.h"

#include <stdio.h>

/* Makes the query's pattern and what it selects. */
typedef shacl_status build_fn(site at, expression_reader *reader, triple expressions, slot *result);

static shacl_status prebind_standard(site *at) {
  static const char *const names[STANDARD_ARGUMENTS] = {"this", "shapesGraph", "currentShape"};
  builder *builder = &at->lowering->builder;
  for (size_t i = 0; i < COUNT_OF(names); ++i) TRY(builder_prebound(builder, names[i], &at->focus));
  at->focus = at->lowering->focus = builder->query->prebound.items[ARGUMENT_THIS];
  return SHACL_OK;
}

static shacl_status project(site at, slot column) {
  builder *builder = &at.lowering->builder;
  return ARENA_PUSH(builder->arena, &builder->query->selection->projection, column);
}

static shacl_status select_nodes(site at, const node_expression *source, slot *result) {
  TRY(new_variable(at, &at.lowering->none));
  TRY(new_variable(at, result));
  at.target = *result;
  TRY(lower_into(at, source));
  return project(at, *result);
}

static shacl_status build_select(site at, expression_reader *reader, triple expressions, slot *result) {
  const node_expression *source = NULL;
  TRY(read_expression((reading){reader}, expressions.object, &source));
  TRY(prebind_standard(&at));
  return select_nodes(at, source, result);
}

static bool may_repeat(const node_expression *source) {
  if (source->form->compute || source->form->is_set) return false;
  if (source->form->lower == lower_concat || source->stated.predicate == SH_SELECT) return true;
  bool repeats = source->input && may_repeat(source->input);
  for (size_t i = 0; i < source->operands.count; ++i) repeats |= !source->operands.items[i]->form->compute;
  return repeats;
}

static shacl_status note_differences(const expression_reader *reader, const node_expression *source) {
  compiler *compiler = reader->compiler;
  if (reader->uses_focus && has_value(compiler, reader->where.subject, SH_PATH)) {
    TRY(note_version_difference(compiler, reader->where,
                                "the expression starts at the focus node, and not at each value"));
  }
  return may_repeat(source) ? note_version_difference(compiler, reader->where,
                                                      "an expression that gives true twice is a violation")
                            : SHACL_OK;
}

/* An expression with any new part is no SHACL-AF, so it is read as SHACL 1.2 in any case. */
static shacl_status build_test(site at, expression_reader *reader, triple expressions, slot *result) {
  const node_expression *source = NULL;
  TRY(read_expression((reading){reader, {.has_value = true}}, expressions.object, &source));
  TRY(prebind_standard(&at));
  if (reader->has_new_part || shapes_follow_1_2(reader->compiler->out)) {
    TRY(builder_prebound(&at.lowering->builder, "value", result));
    at.detail = AS_BAG;
  } else {
    TRY(note_differences(reader, source));
  }
  return select_nodes(at, source, result);
}

/* A rule for sh:expectedPredicate stands for a property shape, and has the targets of that or another. */
static shacl_status guard_derivation(reading at, const rule *rule, const node_expression **source) {
  TRY(guard_by_deactivation(at, rule->node, source));
  return rule->shape->node == rule->node ? SHACL_OK : guard_by_deactivation(at, rule->shape->node, source);
}

static shacl_status build_construct(site at, expression_reader *reader, triple expressions, slot *result) {
  query *query = at.lowering->builder.query;
  const rule *rule = reader->compiler->current_rule;
  const triple parts[] = {{reader->where.subject, SH_SUBJECT, expressions.subject},
                          {reader->where.subject, SH_PREDICATE, expressions.predicate},
                          {reader->where.subject, SH_OBJECT, expressions.object}};
  slot slots[COUNT_OF(parts)];
  query->form = QUERY_CONSTRUCT;
  TRY(prebind_standard(&at));
  TRY(new_variable(at, &at.lowering->none));
  if (rule && rule->is_global) at.focus = at.lowering->focus = at.lowering->none;
  at.repeats = at.group;
  for (size_t i = 0; i < COUNT_OF(parts); ++i) {
    const node_expression *source = NULL;
    reader->where = parts[i];
    TRY(read_expression((reading){reader}, parts[i].object, &source));
    if (rule && rule->phase == RULE_DERIVES && parts[i].predicate == SH_OBJECT)
      TRY(guard_derivation((reading){reader}, rule, &source));
    TRY(lower_nodes(at, source, &slots[i]));
    if (!is_plain(at, source)) TRY(project(at, slots[i]));
  }
  *result = NO_SLOT;
  return ARENA_PUSH(reader->compiler->arena, &query->template,
                    (triple_pattern){slots[0], slots[1], slots[2]});
}

static shacl_status prebind_arguments(site *at, size_t count) {
  builder *builder = &at->lowering->builder;
  slot added = NO_SLOT;
  for (size_t i = 0; i < count; ++i) {
    char name[24];
    const int length = snprintf(name, sizeof name, "arg%zu", i);
    const char *kept = arena_text(builder->arena, name, (size_t)length);
    TRY(kept ? builder_prebound(builder, kept, &added) : SHACL_NO_MEMORY);
  }
  TRY(builder_prebound(builder, "focusNode", &at->focus));
  TRY(builder_prebound(builder, "shapesGraph", &added));
  return new_variable(*at, &at->lowering->none);
}

/* SPARQL gives no focus node. The function then calls itself with its IRI as that, and a failure is an error,
 * as is a blank argument. */
static shacl_status lower_call_from_sparql(site at, const function *self, slot *out) {
  arena *arena = at.lowering->builder.arena;
  const slot *arguments = at.lowering->builder.query->prebound.items;
  expression_vec values = {0};
  expression_vec obstacles = {0};
  TRY(ARENA_PUSH(arena, &obstacles, is_bound(at, at.focus)));
  for (size_t i = 0; i < self->signature.max_arguments; ++i) {
    expression *is_blank = builtin_call_of(at, "ISBLANK", OPERANDS(value_in(at, arguments[i])));
    TRY(ARENA_PUSH(arena, &obstacles, value_or(at, is_blank, boolean_value(at, false))));
    TRY(ARENA_PUSH(arena, &values, value_in(at, arguments[i])));
  }
  TRY(ARENA_PUSH(arena, &values, constant_value(at, self->iri)));
  element *caught = NULL;
  TRY(enter_optional(&at, AS_SET, &caught));
  caught->lateral->catches = true;
  caught->expression =
      negation_of(at, operation(at, EXPRESSION_OR, (operand_list){obstacles.items, obstacles.count}));
  *out = caught->slot;
  if (!caught->expression) return SHACL_NO_MEMORY;
  return add_bind(at, function_call_of(at, self, self->iri, (operand_list){values.items, values.count}),
                  at.target);
}

static shacl_status build_function(site at, expression_reader *reader, triple expressions, slot *result) {
  const function *self = find_function(reader->compiler, reader->where.subject);
  const size_t count = self->signature.max_arguments;
  const node_expression *body = NULL;
  slot results[2];
  reader->has_new_part = true;
  TRY(read_expression((reading){reader, {.argument_count = count}}, expressions.object, &body));
  TRY(prebind_arguments(&at, count));
  TRY(lower_lazily(at, body, &(node_expression){.stated = reader->where}, is_bound(at, at.focus), false,
                   &results[0]));
  TRY(lower_call_from_sparql(at, self, &results[1]));
  TRY(keep_value(
      at,
      operation(at, EXPRESSION_IF,
                OPERANDS(is_bound(at, at.focus), value_in(at, results[0]), value_in(at, results[1]))),
      result));
  return project(at, *result);
}

static shacl_status build_query(lowering *lowering, expression_reader *reader, triple expressions,
                                build_fn *build, slot *result) {
  compiler *compiler = lowering->compiler;
  TRY(builder_start(&lowering->builder, compiler->task, compiler->arena, QUERY_SELECT));
  query *query = lowering->builder.query;
  TRY(build((site){lowering, query->selection->where}, reader, expressions, result));
  query->is_1_2 |= reader->has_new_part || shapes_follow_1_2(compiler->out);
  return query_finish(compiler->arena, query);
}

static shacl_status compile(compiler *compiler, triple where, triple expressions, build_fn *build,
                            const shape_query **out) {
  expression_reader reader = {compiler, where};
  lowering lowering = {.compiler = compiler, .property = where.predicate, .none = NO_SLOT};
  slot result = NO_SLOT;
  const shacl_status status = build_query(&lowering, &reader, expressions, build, &result);
  builder_free(&lowering.builder);
  const bool is_unplaced = status == SHACL_LIMIT && !reader.blamed && !lowering.blamed;
  TRY(is_unplaced ? locate_failure(compiler, status, reader.where) : status);
  return adopt_query(compiler, lowering.builder.query, result, where, out);
}

/* `key` has all that the query depends on. */
static shacl_status compile_once(compiler *compiler, triple where, triple key, build_fn *build,
                                 const shape_query **out) {
  const memo_key ids = {{key.subject, key.predicate, key.object}};
  *out = recall(compiler, MEMO_EXPRESSIONS, ids);
  if (*out) return SHACL_OK;
  TRY(compile(compiler, where, key, build, out));
  return remember(compiler, MEMO_EXPRESSIONS, ids, *out);
}

shacl_status compile_expression(compiler *compiler, triple stated, const shape_query **out) {
  return compile_once(compiler, stated, (triple){.object = stated.object}, build_select, out);
}

shacl_status compile_expression_test(compiler *compiler, triple stated, const shape_query **out) {
  return compile_once(compiler, stated, (triple){NO_TERM, SH_EXPRESSION, stated.object}, build_test, out);
}

shacl_status compile_triple_rule(compiler *compiler, term node, triple expressions, const shape_query **out) {
  const triple where = {node, SH_OBJECT, expressions.object};
  const rule *rule = compiler->current_rule;
  const bool is_special = rule && (rule->is_global || rule->phase == RULE_DERIVES);
  return (is_special ? compile : compile_once)(compiler, where, expressions, build_construct, out);
}

shacl_status compile_function_body(compiler *compiler, term iri, const shape_query **out) {
  triple stated = {iri, SH_BODY_EXPRESSION, NO_TERM};
  TRY(read_optional(compiler, iri, SH_BODY_EXPRESSION, EXPECT_ANYTHING, &stated.object));
  return compile(compiler, stated, stated, build_function, out);
}
