/* A property's candidates are the values of sh:datatype in the shapes whose path ends in it. Where they
 * differ, those count that the shapes which target the subject ask for; failing any, those of shapes that
 * other paths lead to; failing those too, all. A string stays one if that is among them. Otherwise it gets
 * the first for which it is well-formed, or else the first. */
#include "validate/type_literals.h"

#include "validate/checker.h"

typedef struct typed_graphs {
  graph_set set;
  graph *layers;
  size_t count;
} typed_graphs;

typedef struct {
  term datatype;
  const shape *targeted; /* whose focus nodes it is asked of, or NULL */
  uint32_t next;         /* of the same property, or NOT_FOUND */
} candidate;

typedef struct {
  run *run;
  heap *heap;
  VEC(candidate) candidates;
  id_map last_by_property;
  id_set nested, at_value, beyond_paths; /* shapes, by their numbers */
  checker *checker;
  id_set **focus_nodes; /* by the shape's number, once they are needed */
} typing;

/* The shape, and all that it applies to its value nodes other than under sh:not. It stops at property shapes,
 * whose value nodes are others. */
static shacl_status find_nested(typing *typing, const shape *outermost, id_set *out) {
  id_set_clear(out);
  TRY(id_set_add(typing->heap, out, outermost->number));
  for (size_t next = 0; next < out->count; ++next) {
    const shape *outer = typing->run->shapes->shapes.items[out->items[next]];
    for (size_t i = 0; (next == 0 || !outer->path) && i < outer->constraints.count; ++i) {
      const constraint *each = &outer->constraints.items[i];
      for (size_t k = 0;
           each->kind != CONSTRAINT_NOT && !constraint_is(each, LISTS_CHECKS) && k < each->shapes.count; ++k)
        TRY(id_set_add(typing->heap, out, each->shapes.items[k]->number));
      TRY(task_tick(typing->run->task));
    }
  }
  return SHACL_OK;
}

/* For each predicate with which the path can end. */
static shacl_status add_candidate(typing *typing, const path *path, candidate added) {
  if (path->kind == PATH_INVERSE) return SHACL_OK;
  if (path->kind == PATH_SEQUENCE) {
    added.targeted = NULL; /* the subject is then not the focus node */
    return add_candidate(typing, path->parts.items[path->parts.count - 1], added);
  }
  for (size_t i = 0; i < path->parts.count; ++i) TRY(add_candidate(typing, path->parts.items[i], added));
  if (path->kind != PATH_PREDICATE) return SHACL_OK;
  term property = NO_TERM;
  TRY(run_import(typing->run, path->predicate, &property));
  added.next = id_map_get(&typing->last_by_property, property);
  TRY(VEC_PUSH(typing->heap, &typing->candidates, added));
  return id_map_put(typing->heap, &typing->last_by_property, property,
                    (uint32_t)typing->candidates.count - 1);
}

/* Of the shapes; NO_TERM if it asks for none. A list of plain strings asks for them to stay so. */
static term datatype_asked_by(const shacl_shapes *shapes, const constraint *asking, size_t choice) {
  if (asking->kind == CONSTRAINT_DATATYPE) {
    const term datatype = asking->members.items[choice];
    return datatype == RDF_LANG_STRING || datatype == RDF_DIR_LANG_STRING ? NO_TERM : datatype;
  }
  const bool has_members = asking->kind == CONSTRAINT_IN && asking->members.count > 0;
  const term example = has_members                            ? asking->members.items[0]
                       : asking->kind == CONSTRAINT_HAS_VALUE ? asking->value
                                                              : NO_TERM;
  return example && term_tag(&shapes->store->terms, example) == XSD_STRING ? XSD_STRING : NO_TERM;
}

/* What `outer` and the node shapes in it ask of its value nodes, to which `path` leads. */
static shacl_status add_candidates_of(typing *typing, const shape *outer, const path *path,
                                      const shape *targeted) {
  const shacl_shapes *shapes = typing->run->shapes;
  TRY(find_nested(typing, outer, &typing->at_value));
  for (size_t i = 0; i < typing->at_value.count; ++i) {
    const shape *inner = shapes->shapes.items[typing->at_value.items[i]];
    if (i > 0 && inner->path && outer->path)
      TRY(id_set_add(typing->heap, &typing->beyond_paths, inner->number));
    for (size_t k = 0; (i == 0 || !inner->path) && k < inner->constraints.count; ++k) {
      const constraint *asking = &inner->constraints.items[k];
      const size_t choices = asking->kind == CONSTRAINT_DATATYPE ? asking->members.count : 1;
      for (size_t choice = 0; choice < choices; ++choice) {
        candidate added = {.targeted = targeted};
        TRY(run_import(typing->run, datatype_asked_by(shapes, asking, choice), &added.datatype));
        if (added.datatype) TRY(add_candidate(typing, path, added));
      }
    }
  }
  return SHACL_OK;
}

static shacl_status add_candidates_of_target(typing *typing, const shape *targeted) {
  const shacl_shapes *shapes = typing->run->shapes;
  if (targeted->path) return add_candidates_of(typing, targeted, targeted->path, targeted);
  for (size_t i = 0; i < targeted->targets.count; ++i) {
    const path to_objects = {.kind = PATH_PREDICATE, .predicate = targeted->targets.items[i].value};
    if (targeted->targets.items[i].kind == TARGET_OBJECTS_OF)
      TRY(add_candidates_of(typing, targeted, &to_objects, NULL));
  }
  TRY(find_nested(typing, targeted, &typing->nested));
  for (size_t i = 0; i < typing->nested.count; ++i) {
    const shape *inner = shapes->shapes.items[typing->nested.items[i]];
    if (inner->path) TRY(add_candidates_of(typing, inner, inner->path, targeted));
  }
  return SHACL_OK;
}

/* A shape that only sh:not leads to, or nothing, asks for no datatype. */
static shacl_status find_candidates(typing *typing) {
  const shacl_shapes *shapes = typing->run->shapes;
  for (size_t i = 0; i < shapes->targeted.count; ++i)
    TRY(add_candidates_of_target(typing, shapes->targeted.items[i]));
  for (size_t next = 0; next < typing->beyond_paths.count; ++next) {
    const shape *reached = shapes->shapes.items[typing->beyond_paths.items[next]];
    TRY(add_candidates_of(typing, reached, reached->path, NULL));
  }
  return SHACL_OK;
}

static shacl_status is_focus_node(typing *typing, const shape *targeted, term node, bool *is) {
  id_set **nodes = &typing->focus_nodes[targeted->number];
  if (!*nodes) {
    *nodes = HEAP_NEW(typing->heap, id_set);
    if (!*nodes) return SHACL_NO_MEMORY;
    if (!typing->checker)
      TRY(checker_new(typing->run, typing->run->task, &typing->run->store->terms, &typing->checker));
    for (size_t i = 0; i < targeted->targets.count; ++i)
      TRY(checker_target_nodes(typing->checker, &targeted->targets.items[i], *nodes));
  }
  *is = id_set_has(*nodes, node);
  return SHACL_OK;
}

typedef struct {
  term datatype;
  enum { FIT_NONE, FIT_ILL_FORMED, FIT_WELL_FORMED, FIT_AS_IT_IS } fit;
} choice;

/* The candidates come last first, so an equal fit replaces the one before. */
static shacl_status consider(typing *typing, term string, term datatype, choice *best) {
  dictionary *terms = &typing->run->store->terms;
  if (datatype == best->datatype) return SHACL_OK;
  term typed = NO_TERM;
  term_value value;
  TRY(dictionary_literal(terms, term_text(terms, string), datatype, &typed));
  value_of_term(terms, typed, &value);
  const choice this = {datatype, typed == string                  ? FIT_AS_IT_IS
                                 : value.kind == VALUE_ILL_FORMED ? FIT_ILL_FORMED
                                                                  : FIT_WELL_FORMED};
  if (this.fit >= best->fit) *best = this;
  return SHACL_OK;
}

/* NO_TERM if the candidates from `first` on differ. */
static term only_datatype(const typing *typing, uint32_t first) {
  const candidate *all = typing->candidates.items;
  for (uint32_t at = first; at != NOT_FOUND; at = all[at].next) {
    if (all[at].datatype != all[first].datatype) return NO_TERM;
  }
  return all[first].datatype;
}

static shacl_status choose_datatype(typing *typing, uint32_t first, pair row, term *datatype) {
  enum { OF_ITS_TARGETS, BEYOND_PATHS, OF_OTHER_TARGETS, RANKS };
  choice best[RANKS] = {{0}};
  for (uint32_t at = first; at != NOT_FOUND; at = typing->candidates.items[at].next) {
    const candidate each = typing->candidates.items[at];
    bool is_its_own = false;
    if (each.targeted) TRY(is_focus_node(typing, each.targeted, row.end[SUBJECT], &is_its_own));
    const size_t rank = is_its_own ? OF_ITS_TARGETS : each.targeted ? OF_OTHER_TARGETS : BEYOND_PATHS;
    TRY(consider(typing, row.end[OBJECT], each.datatype, &best[rank]));
  }
  for (size_t rank = 0; rank < RANKS && !*datatype; ++rank) *datatype = best[rank].datatype;
  return SHACL_OK;
}

/* The objects of a table's rows, in their order. */
static shacl_status type_objects(typing *typing, const table *rows, uint32_t first, term *objects) {
  dictionary *terms = &typing->run->store->terms;
  const term only = only_datatype(typing, first);
  for (uint32_t row = 1; row <= table_size(rows); ++row) {
    term *object = &objects[row - 1];
    term datatype = only;
    TRY(task_tick(typing->run->task));
    *object = table_row(rows, row).end[OBJECT];
    if (term_kind_of(terms, *object) != TERM_LITERAL || term_tag(terms, *object) != XSD_STRING) continue;
    if (!only) TRY(choose_datatype(typing, first, table_row(rows, row), &datatype));
    if (datatype) TRY(dictionary_literal(terms, term_text(terms, *object), datatype, object));
  }
  return SHACL_OK;
}

/* The rows keep their stamps and lines, by which results are traced to them. */
static shacl_status replace_table(graph *layer, uint32_t position, const term *objects) {
  const table *rows = layer->tables.items[position];
  const stamp now = layer->now;
  shacl_status status = graph_hide_table(layer, position);
  for (uint32_t row = 1; status == SHACL_OK && row <= table_size(rows); ++row) {
    layer->now = table_stamp_of(rows, row);
    const triple typed = {table_row(rows, row).end[SUBJECT], rows->predicate, objects[row - 1]};
    status = graph_add(layer, typed, table_line_of(rows, row));
  }
  layer->now = now;
  return status;
}

static shacl_status type_graph(typing *typing, graph *layer) {
  for (uint32_t i = 0; i < layer->tables.count; ++i) {
    const table *rows = layer->tables.items[i];
    const uint32_t first = id_map_get(&typing->last_by_property, rows->predicate);
    if (first == NOT_FOUND || only_datatype(typing, first) == XSD_STRING) continue;
    term *objects = heap_alloc(typing->heap, table_size(rows) + 1, sizeof *objects);
    shacl_status status = objects ? type_objects(typing, rows, first, objects) : SHACL_NO_MEMORY;
    checker_free(typing->checker); /* it may have kept the table that goes now */
    typing->checker = NULL;
    if (status == SHACL_OK) status = replace_table(layer, i, objects);
    heap_free(objects);
    TRY(status);
  }
  return SHACL_OK;
}

static shacl_status type_named_graphs(typing *typing) {
  run *run = typing->run;
  const graph_set *plain = run->dataset.named;
  typed_graphs *typed = run->typed_graphs = HEAP_NEW(typing->heap, typed_graphs);
  if (typed) typed->layers = heap_zeroed(typing->heap, plain->graphs.count + 1, sizeof(graph));
  if (!typed || !typed->layers) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < plain->graphs.count; ++i) {
    graph *layer = &typed->layers[typed->count++];
    TRY(graph_init(layer, typing->heap, plain->graphs.items[i].triples));
    TRY(type_graph(typing, layer));
    TRY(graph_set_add(typing->heap, &typed->set, (named_graph){plain->graphs.items[i].name, layer}));
  }
  run->dataset.named = &typed->set;
  return SHACL_OK;
}

shacl_status type_literals(run *run) {
  const size_t shape_count = run->shapes->shapes.count;
  typing typing = {run, run->task->heap,
                   .focus_nodes = heap_zeroed(run->task->heap, shape_count + 1, sizeof(id_set *))};
  shacl_status status = typing.focus_nodes ? find_candidates(&typing) : SHACL_NO_MEMORY;
  if (status == SHACL_OK) status = type_graph(&typing, &run->store->triples);
  if (status == SHACL_OK && run->dataset.named) status = type_named_graphs(&typing);
  for (size_t i = 0; typing.focus_nodes && i < shape_count; ++i) {
    if (typing.focus_nodes[i]) id_set_free(typing.focus_nodes[i]);
    heap_free(typing.focus_nodes[i]);
  }
  heap_free((void *)typing.focus_nodes);
  VEC_FREE(&typing.candidates);
  id_map_free(&typing.last_by_property);
  id_set_free(&typing.nested);
  id_set_free(&typing.at_value);
  id_set_free(&typing.beyond_paths);
  return status;
}

void typed_graphs_free(typed_graphs *graphs) {
  if (!graphs) return;
  for (size_t i = 0; i < graphs->count; ++i) graph_free(&graphs->layers[i]);
  heap_free(graphs->layers);
  graph_set_free(&graphs->set);
  heap_free(graphs);
}
