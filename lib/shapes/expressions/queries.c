/* sh:select, sh:ask and sh:sparqlExpr. The text is parsed into the query that is being built, as a lateral
 * sub-query whose parameters are its pre-bound variables. */
#include "shapes/expressions/lowering.h"

typedef struct {
  VEC(const char *) names;
  slot_vec slots;
} prebindings;

/* One that the text does not name would only keep its values from being used again. */
static shacl_status offer(compiler *compiler, span text, const char *name, slot value, prebindings *out) {
  if (!strstr(text.bytes, name)) return SHACL_OK;
  TRY(ARENA_PUSH(&compiler->scratch, &out->names, name));
  return ARENA_PUSH(&compiler->scratch, &out->slots, value);
}

static shacl_status list_prebindings(site at, const node_expression *source, span text, prebindings *out) {
  compiler *compiler = at.lowering->compiler;
  const query *query = at.lowering->builder.query;
  if (at.focus != at.lowering->none) TRY(offer(compiler, text, "this", at.focus, out));
  for (size_t i = 0; i < query->prebound.count; ++i) {
    const char *name = query->slots.items[query->prebound.items[i]].name;
    if (strcmp(name, "this") == 0 || strcmp(name, "focusNode") == 0) continue;
    if (source->sees_scope || strcmp(name, "shapesGraph") == 0 || strcmp(name, "currentShape") == 0)
      TRY(offer(compiler, text, name, query->prebound.items[i], out));
  }
  return SHACL_OK;
}

static shacl_status find_text(compiler *compiler, triple stated, span *out) {
  *out = term_text(compiler->terms, stated.object);
  if (stated.predicate != SH_SPARQL_EXPR) return SHACL_OK;
  text query = {.heap = compiler->task->heap};
  text_add(&query, "SELECT (");
  text_add_span(&query, *out);
  text_add(&query, memchr(out->bytes, '#', out->length) ? "\nAS ?result) {}" : " AS ?result) {}");
  *out =
      (span){query.failed ? NULL : arena_text(&compiler->scratch, query.bytes, query.length), query.length};
  text_free(&query);
  return out->bytes ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status parse_into(site at, const node_expression *source, element *into) {
  lowering *lowering = at.lowering;
  compiler *compiler = lowering->compiler;
  prebindings given = {0};
  parse_request request = {.host = &lowering->builder, .into = into->selection};
  TRY(find_text(compiler, source->stated, &request.text));
  TRY(list_prebindings(at, source, request.text, &given));
  request.prebound = given.names.items;
  request.prebound_count = given.names.count;
  const slot first = (slot)lowering->builder.query->slots.count;
  into->selection->projection.count = 0;
  const shacl_status status = compile_sub_query(compiler, source->stated, request);
  lowering->blamed = status != SHACL_OK;
  TRY(status);
  for (slot i = 0; i < given.slots.count; ++i) {
    TRY(ARENA_PUSH(compiler->arena, &into->lateral->parameters,
                   (lateral_parameter){given.slots.items[i], first + i}));
  }
  return SHACL_OK;
}

/* A SPARQL target is written so, but there $this is not pre-bound. */
static shacl_status warn_of_selected_shape(site at, const node_expression *source, slot column) {
  const lowering *lowering = at.lowering;
  const char *name = lowering->builder.query->slots.items[column].name;
  if (lowering->property != SH_TARGET_NODE || at.focus != lowering->focus || strcmp(name, "this") != 0)
    return SHACL_OK;
  return diagnose(lowering->compiler, NEVER_RUNS, source->stated,
                  "under sh:targetNode, $this is the shape itself; select another variable");
}

static shacl_status lower_select(site at, const node_expression *source) {
  element *select = NULL;
  TRY(enter_sequence(&at, AS_SET, &select));
  TRY(parse_into(at, source, select));
  const size_t columns = select->selection->projection.count;
  if (columns == 1) return warn_of_selected_shape(at, source, select->selection->projection.items[0]);
  return diagnose(at.lowering->compiler, ILL_FORMED, source->stated,
                  "a node expression must select one variable, not %zu", columns);
}

static shacl_status lower_ask(site at, const node_expression *source) {
  arena *arena = at.lowering->builder.arena;
  element *ask = NULL;
  TRY(enter_group(&at, ELEMENT_GROUP));
  site inside = at;
  TRY(enter_optional(&inside, AS_SET, &ask));
  TRY(parse_into(inside, source, ask));
  selection *selection = ask->selection;
  const assignment answer = {boolean_value(at, true), inside.target};
  if (!answer.expression) return SHACL_NO_MEMORY;
  if (selection->limit > 1) selection->limit = 1;
  selection->projection.count = 0;
  TRY(ARENA_PUSH(arena, &selection->assignments, answer));
  TRY(ARENA_PUSH(arena, &selection->projection, answer.target));
  return add_bind(at, is_bound(at, ask->slot), at.target);
}

shacl_status lower_query(site at, const node_expression *source) {
  lower_fn *lower = source->stated.predicate == SH_ASK ? lower_ask : lower_select;
  /* A query can do without a focus node. */
  if (source->input->form == &focus_form) return lower(at, source);
  return lower_for_each(at, source->input, lower, source);
}
