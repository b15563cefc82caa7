/* sh:closed. For sh:ByTypes, one index links each class and shape to those whose properties it inherits. A
 * checker follows the links for the types that it meets, as the closure of all may be very large. */
#include "shapes/constraints/constraints.h"

static shacl_status allow_predicates(compiler *compiler, term_list predicates) {
  for (size_t i = 0; i < predicates.count; ++i) {
    if (kind_of(compiler, predicates.items[i]) != TERM_IRI) continue;
    TRY(id_set_add(compiler->task->heap, &compiler->members, predicates.items[i]));
  }
  return task_tick(compiler->task);
}

static shacl_status allow_own_properties(compiler *compiler, term node) {
  const term_list properties = values_of(compiler, node, SH_PROPERTY);
  for (size_t i = 0; i < properties.count; ++i)
    TRY(allow_predicates(compiler, values_of(compiler, properties.items[i], SH_PATH)));
  return SHACL_OK;
}

static shacl_status allow_ignored(compiler *compiler, term node) {
  const term_list lists = values_of(compiler, node, SH_IGNORED_PROPERTIES);
  for (size_t i = 0; i < lists.count; ++i) {
    const triple stated = {node, SH_IGNORED_PROPERTIES, lists.items[i]};
    term_list ignored = {0};
    if (i == 1)
      TRY(diagnose(compiler, TOLERATED, stated, "sh:ignoredProperties takes one list, but has %zu",
                   lists.count));
    TRY(read_list_of(compiler, stated, EXPECT_IRI, &ignored));
    TRY(allow_predicates(compiler, ignored));
  }
  return SHACL_OK;
}

static bool is_class(const compiler *compiler, term node) {
  return is_instance(compiler, node, CLASS_RDFS_CLASS) ||
         (!compiler->strict && is_instance(compiler, node, CLASS_OWL_CLASS));
}

/* `nodes` are those of the entries, and grow with what this one leads to. */
static shacl_status add_parts(compiler *compiler, type_entry *entry, term predicate, side from,
                              id_set *nodes) {
  triple_cursor cursor;
  TRY(graph_match(compiler->graph, from == SUBJECT ? entry->node : NO_TERM, predicate,
                  from == OBJECT ? entry->node : NO_TERM, &cursor));
  for (triple found; cursor_next(&cursor, &found);) {
    uint32_t part = 0;
    TRY(id_set_insert(compiler->task->heap, nodes, from == SUBJECT ? found.object : found.subject, &part));
    TRY(ARENA_PUSH(compiler->arena, &entry->parts, part));
  }
  return task_tick(compiler->task);
}

static shacl_status fill_entry(compiler *compiler, type_entry *entry, id_set *nodes) {
  id_set_clear(&compiler->members);
  TRY(allow_own_properties(compiler, entry->node));
  constraint kept = {0};
  TRY(keep_members(compiler, (term_list){compiler->members.items, compiler->members.count}, &kept));
  entry->properties = kept.members;
  if (is_class(compiler, entry->node)) {
    TRY(add_parts(compiler, entry, RDFS_SUB_CLASS_OF, SUBJECT, nodes));
    TRY(add_parts(compiler, entry, SH_TARGET_CLASS, OBJECT, nodes));
  }
  if (is_instance(compiler, entry->node, CLASS_NODE_SHAPE))
    TRY(add_parts(compiler, entry, SH_NODE, SUBJECT, nodes));
  return use_term(compiler, entry->node);
}

static shacl_status fill_index(compiler *compiler, type_index *index, id_set *nodes) {
  TRY(add_ends(compiler, SH_PROPERTY, SUBJECT, nodes));
  TRY(add_ends(compiler, SH_NODE, SUBJECT, nodes));
  TRY(add_ends(compiler, RDFS_SUB_CLASS_OF, SUBJECT, nodes));
  TRY(add_ends(compiler, SH_TARGET_CLASS, OBJECT, nodes));
  for (size_t i = 0; i < nodes->count; ++i) {
    type_entry entry = {nodes->items[i]};
    TRY(fill_entry(compiler, &entry, nodes));
    TRY(ARENA_PUSH(compiler->arena, &index->entries, entry));
  }
  return SHACL_OK;
}

static shacl_status index_types(compiler *compiler, const type_index **out) {
  const memo_key key = {{SH_CLOSED}};
  *out = recall(compiler, MEMO_WHOLE_GRAPH, key);
  if (*out) return SHACL_OK;
  type_index *index = ARENA_NEW(compiler->arena, type_index);
  if (!index) return SHACL_NO_MEMORY;
  index->cache = new_cache(compiler);
  id_set nodes = {0};
  const shacl_status status = fill_index(compiler, index, &nodes);
  id_set_free(&nodes);
  *out = index;
  return status == SHACL_OK ? remember(compiler, MEMO_WHOLE_GRAPH, key, index) : status;
}

shacl_status compile_closed(compiler *compiler, const shape *shape, constraint *made) {
  if (made->value != SH_BY_TYPES && kind_of(compiler, made->value) == TERM_IRI) {
    return diagnose(compiler, ILL_FORMED, stated_by(shape, made),
                    "sh:closed takes true, false or sh:ByTypes, not %s", spelled(compiler, made->value));
  }
  TRY(made->value == SH_BY_TYPES ? index_types(compiler, &made->types) : compile_flag(compiler, shape, made));
  id_set_clear(&compiler->members);
  TRY(allow_ignored(compiler, shape->node));
  if (!made->component) return SHACL_OK;
  TRY(made->types ? allow_predicates(compiler, (term_list){&(term){RDF_TYPE}, 1})
                  : allow_own_properties(compiler, shape->node));
  made->number = compiler->out->set_count++;
  return keep_members(compiler, (term_list){compiler->members.items, compiler->members.count}, made);
}
