/* Finds the shapes of a graph and compiles each: first all that a target leads to, and then the unused rest,
 * where a fault matters only to a caller who chooses that shape. */
#include "shapes/compiler.h"
#include "shapes/extensions/remarks.h"
#include "shapes/wording.h"

#include <stdlib.h>

static shacl_status find_shape(compiler *compiler, term node, shape **out) {
  shacl_shapes *shapes = compiler->out;
  const uint32_t number = id_set_position(&shapes->numbers, node);
  if (number != NOT_FOUND) {
    *out = shapes->shapes.items[number];
    return SHACL_OK;
  }
  *out = ARENA_NEW(compiler->arena, shape);
  if (!*out) return SHACL_NO_MEMORY;
  **out = (shape){.number = (uint32_t)shapes->shapes.count, .node = node, .severity = SH_VIOLATION};
  TRY(VEC_PUSH(&shapes->heap, &shapes->shapes, *out));
  return id_set_add(&shapes->heap, &shapes->numbers, node);
}

shacl_status refer_to_shape(compiler *compiler, triple stated, const shape **out) {
  const term node = stated.object;
  shape *found = NULL;
  TRY(expect(compiler, stated, EXPECT_NODE));
  if (is_list(compiler, node)) {
    TRY(diagnose(compiler, NEVER_RUNS, stated,
                 "%s takes a shape, and a list has no constraints, so every node conforms to it",
                 spelled(compiler, stated.predicate)));
  } else if (is_undescribed(compiler, node)) {
    TRY(diagnose_graph(compiler, NEVER_RUNS, spelled(compiler, node), stated,
                       "the shapes graph says nothing about the shape %s, so every node conforms to it",
                       spelled(compiler, node)));
  }
  TRY(find_shape(compiler, node, &found));
  if (kind_of(compiler, node) == TERM_BLANK && !found->owner && compiler->shape) {
    const shape *outer = compiler->shape;
    found->owner = kind_of(compiler, outer->node) == TERM_IRI ? outer->node : outer->owner;
  }
  *out = found;
  return task_tick(compiler->task);
}

static shacl_status accept_missing_path(compiler *compiler, term node) {
  const bool typed = is_instance(compiler, node, CLASS_PROPERTY_SHAPE);
  if (typed)
    TRY(diagnose(compiler, TOLERATED, (triple){node, RDF_TYPE, NO_TERM},
                 "a sh:PropertyShape needs a sh:path"));
  const bool is_node_shape =
      is_instance(compiler, node, CLASS_NODE_SHAPE) || (!typed && declares_target(compiler, node));
  /* If its path was forgotten, its other constraints would be put to the wrong nodes. */
  return is_node_shape || compiler->checking ? SHACL_OK : refuse_path_parameters(compiler, node);
}

static shacl_status compile_shape_path(compiler *compiler, shape *shape) {
  const term node = shape->node;
  const term_list paths = values_of(compiler, node, SH_PATH);
  if (paths.count == 0) return accept_missing_path(compiler, node);
  /* Set at once, so that a faulty path does not make the shape's other parameters look faulty too. */
  shape->path_node = paths.items[0];
  triple stated = {node, SH_PATH, NO_TERM};
  TRY(read_optional(compiler, node, SH_PATH, EXPECT_ANYTHING, &stated.object));
  TRY(compile_path(compiler, stated, &shape->path));
  if (shape->path->kind == PATH_PREDICATE) shape->path_node = shape->path->predicate;
  if (!is_instance(compiler, node, CLASS_NODE_SHAPE)) return SHACL_OK;
  return diagnose(compiler, TOLERATED_WITH_WARNING, stated,
                  "a sh:NodeShape cannot have a sh:path, which makes it a property shape");
}

static shacl_status read_severity(compiler *compiler, shape *shape) {
  term severity = NO_TERM;
  TRY(read_optional(compiler, shape->node, SH_SEVERITY, EXPECT_IRI, &severity));
  if (severity) shape->severity = severity;
  return SHACL_OK;
}

static shacl_status refuse_javascript(compiler *compiler, term node) {
  if (!has_value(compiler, node, SH_JS)) return SHACL_OK;
  return diagnose(compiler, UNSUPPORTED, (triple){node, SH_JS, NO_TERM},
                  "sh:js needs JavaScript, which is not supported; use sh:sparql, or deactivate the shape");
}

/* Without its severity, a warning would pass for a violation. Its property shapes have their own. */
static void keep_only_properties(compiler *compiler) {
  size_t kept = 0;
  for (size_t i = 0; i < compiler->constraints.count; ++i) {
    const constraint_kind kind = compiler->constraints.items[i].kind;
    if (kind == CONSTRAINT_PROPERTY || kind == CONSTRAINT_CONDITION)
      compiler->constraints.items[kept++] = compiler->constraints.items[i];
  }
  compiler->constraints.count = kept;
}

static shacl_status compile_constraints(compiler *compiler, shape *shape, bool has_severity) {
  TRY(compile_core_constraints(compiler, shape));
  TRY(compile_custom_constraints(compiler, shape));
  if (!has_severity && !compiler->checking) keep_only_properties(compiler);
  const size_t count = compiler->constraints.count;
  if (count == 0) return SHACL_OK;
  shape->constraints.items =
      arena_copy(compiler->arena, compiler->constraints.items, count, sizeof(constraint));
  if (!shape->constraints.items) return SHACL_NO_MEMORY;
  shape->constraints.count = shape->constraints.capacity = count;
  return SHACL_OK;
}

static shacl_status compile_shape(compiler *compiler, shape *shape) {
  const term node = compiler->current = shape->node;
  compiler->shape = shape;
  shape->unused = compiler->unused;
  TRY(task_tick(compiler->task));
  TRY(recover(compiler, PART_SHAPE, read_deactivated(compiler, node, &shape->deactivated)));
  if (shape->deactivated || shape->left_out) return SHACL_OK;
  compiler->constraints.count = 0;
  TRY(recover(compiler, PART_SHAPE, compile_shape_path(compiler, shape)));
  /* Without one of these, the shape could refuse nodes that its author meant it to accept. */
  TRY(recover(compiler, PART_SHAPE, compile_shape_conditions(compiler, shape)));
  if (shape->path || !shape->path_node)
    TRY(recover(compiler, PART_SHAPE, compile_computed_values(compiler, shape)));
  if (shape->left_out) {
    empty_shape(shape);
    return SHACL_OK;
  }
  TRY(recover(compiler, PART_CONSTRAINT, refuse_javascript(compiler, node)));
  const shacl_status severity = read_severity(compiler, shape);
  TRY(recover(compiler, PART_OWN_CONSTRAINTS, severity));
  TRY(recover(compiler, PART_MESSAGE, read_all(compiler, node, SH_MESSAGE, EXPECT_TEXT, &shape->messages)));
  TRY(compile_targets(compiler, shape));
  TRY(compile_constraints(compiler, shape, severity == SHACL_OK));
  return shape->targets.count > 0 ? compile_rules(compiler, shape) : SHACL_OK;
}

static shacl_status compile_queued(compiler *compiler) {
  shacl_shapes *out = compiler->out;
  for (; compiler->shapes_done < out->shapes.count; ++compiler->shapes_done) {
    TRY(compile_shape(compiler, out->shapes.items[compiler->shapes_done]));
  }
  compiler->shape = NULL;
  for (; compiler->functions_done < compiler->called.count; ++compiler->functions_done) {
    compiler->current = compiler->called.items[compiler->functions_done];
    TRY(recover(compiler, PART_FUNCTION, compile_function(compiler, compiler->current)));
  }
  return SHACL_OK;
}

/* The body of a function may name more shapes. */
static shacl_status drain_queues(compiler *compiler) {
  do {
    TRY(compile_queued(compiler));
  } while (compiler->shapes_done < compiler->out->shapes.count);
  return SHACL_OK;
}

/* Named shapes go first, so that a blank one is met by way of its owner, whose name its messages need. */
static shacl_status compile_shapes_among(compiler *compiler, const id_set *nodes, bool blank_ones) {
  for (size_t i = 0; i < nodes->count; ++i) {
    shape *found = NULL;
    if ((kind_of(compiler, nodes->items[i]) == TERM_BLANK) != blank_ones) continue;
    TRY(find_shape(compiler, nodes->items[i], &found));
    TRY(drain_queues(compiler));
  }
  return SHACL_OK;
}

static shacl_status add_implicitly_targeted(compiler *compiler, id_set *out) {
  id_set *typed = &compiler->members;
  id_set_clear(typed);
  TRY(add_instances(compiler, CLASS_NODE_SHAPE, typed));
  TRY(add_instances(compiler, CLASS_PROPERTY_SHAPE, typed));
  for (size_t i = 0; i < typed->count; ++i) {
    if (has_implicit_target(compiler, typed->items[i]))
      TRY(id_set_add(compiler->task->heap, out, typed->items[i]));
  }
  return SHACL_OK;
}

static shacl_status compile_targeted_shapes(compiler *compiler, id_set *nodes) {
  static const term activators[] = {SH_TARGET_CLASS,      SH_TARGET_NODE, SH_TARGET_SUBJECTS_OF,
                                    SH_TARGET_OBJECTS_OF, SH_TARGET,      SH_TARGET_WHERE};
  id_set_clear(nodes);
  for (size_t i = 0; i < COUNT_OF(activators); ++i) TRY(add_ends(compiler, activators[i], SUBJECT, nodes));
  TRY(add_implicitly_targeted(compiler, nodes));
  if (shapes_follow_1_2(compiler->out)) TRY(add_ends(compiler, SH_RULE, SUBJECT, nodes)); /* for sh:shape */
  TRY(compile_shapes_among(compiler, nodes, false));
  return compile_shapes_among(compiler, nodes, true);
}

/* The rules of the shapes from `*next` on that have no target. */
static shacl_status compile_unused_rules(compiler *compiler, size_t *next) {
  for (; *next < compiler->out->shapes.count; ++*next) {
    shape *shape = compiler->shape = compiler->out->shapes.items[*next];
    if (shape->deactivated || shape->left_out || shape->targets.count > 0) continue;
    compiler->current = shape->node;
    TRY(compile_rules(compiler, shape));
    TRY(drain_queues(compiler));
  }
  return SHACL_OK;
}

static shacl_status compile_unused_shapes(compiler *compiler, id_set *nodes) {
  id_set_clear(nodes);
  TRY(add_instances(compiler, CLASS_NODE_SHAPE, nodes));
  TRY(add_instances(compiler, CLASS_PROPERTY_SHAPE, nodes));
  TRY(add_ends(compiler, SH_RULE, SUBJECT, nodes));
  TRY(add_ends(compiler, SH_JS, SUBJECT, nodes));
  TRY(add_constrained_nodes(compiler, nodes));
  TRY(compile_shapes_among(compiler, nodes, false));
  /* Nobody can choose what is left. */
  if (!is_thorough(compiler)) return SHACL_OK;
  size_t next = 0;
  TRY(compile_unused_rules(compiler, &next));
  TRY(compile_shapes_among(compiler, nodes, true));
  return compile_unused_rules(compiler, &next);
}

typedef shacl_status node_fn(compiler *compiler, term node);

static shacl_status visit_all(compiler *compiler, const id_set *nodes, node_fn *visit) {
  for (size_t i = 0; i < nodes->count; ++i) {
    compiler->current = nodes->items[i];
    TRY(task_tick(compiler->task));
    TRY(recover(compiler, PART_DECLARATION, visit(compiler, nodes->items[i])));
  }
  compiler->current = NO_TERM;
  return SHACL_OK;
}

static shacl_status visit_instances(compiler *compiler, known_class class, node_fn *visit, id_set *nodes) {
  id_set_clear(nodes);
  TRY(add_instances(compiler, class, nodes));
  return visit_all(compiler, nodes, visit);
}

static shacl_status queue_function(compiler *compiler, term iri) {
  const function *declared = find_function(compiler, iri);
  if (!declared || declared->kind != FUNCTION_SPARQL) return SHACL_OK;
  return declared->ill_declared || !has_value(compiler, iri, SH_JS_FUNCTION_NAME)
             ? note_call(compiler, declared)
             : SHACL_OK;
}

static shacl_status declare_functions(compiler *compiler, const shacl_compile_options *options,
                                      id_set *nodes) {
  TRY(declare_host_functions(compiler, options));
  TRY(add_ends(compiler, SH_JS_FUNCTION_NAME, SUBJECT, nodes));
  TRY(add_instances(compiler, CLASS_FUNCTION, nodes));
  TRY(visit_all(compiler, nodes, declare_function));
  return find_impure_functions(compiler);
}

static shacl_status compile_unused(compiler *compiler, uint64_t flags, id_set *nodes) {
  compiler->unused = true;
  TRY(compile_unused_shapes(compiler, nodes));
  TRY(visit_instances(compiler, CLASS_COMPONENT, compile_component, nodes));
  if (is_thorough(compiler)) TRY(visit_instances(compiler, CLASS_TARGET_TYPE, compile_target_type, nodes));
  if (is_thorough(compiler) || (flags & SHACL_COMPILE_ALL_FUNCTIONS)) {
    TRY(visit_instances(compiler, CLASS_FUNCTION, queue_function, nodes));
  }
  TRY(drain_queues(compiler));
  compiler->unused = false;
  return SHACL_OK;
}

static shacl_status list_targeted(shacl_shapes *shapes) {
  for (size_t i = 0; i < shapes->shapes.count; ++i) {
    const shape *shape = shapes->shapes.items[i];
    if (shape->targets.count > 0 && shape->constraints.count > 0)
      TRY(VEC_PUSH(&shapes->heap, &shapes->targeted, shape));
  }
  return SHACL_OK;
}

static shacl_status compile_graph(compiler *compiler, const shacl_compile_options *options, id_set *nodes) {
  shacl_shapes *out = compiler->out;
  TRY(subject_index_build(compiler->task, out->store, &compiler->by_subject));
  TRY(find_subclasses(compiler));
  TRY(index_reifiers(compiler));
  if (!compiler->strict) TRY(drop_repeated_values(compiler));
  TRY(declare_functions(compiler, options, nodes));
  TRY(visit_instances(compiler, CLASS_COMPONENT, declare_component, nodes));
  TRY(lint_unknown_terms(compiler));
  TRY(check_node_names(compiler));
  TRY(choose_rules(compiler));
  TRY(compile_targeted_shapes(compiler, nodes));
  TRY(complete_rules(compiler));
  TRY(compile_remarks(compiler));
  TRY(drain_queues(compiler));
  TRY(compile_unused(compiler, options->flags, nodes));
  TRY(lint_never_run(compiler));
  TRY(list_shapes_behind_calls(compiler));
  TRY(leave_out_dependents(compiler));
  TRY(prune_remarks(compiler));
  TRY(list_targeted(out));
  TRY(classify_nesting(compiler));
  TRY(find_rule_reads(compiler));
  return graph_neighbours(compiler->graph, LIBSHACL_HELPER, RDF_TYPE, OBJECT, &out->heap, &out->helpers);
}

static void compiler_free(compiler *compiler) {
  subject_index_free(&compiler->by_subject);
  arena_free(&compiler->words);
  arena_free(&compiler->scratch);
  for (size_t i = 0; i < MEMO_KINDS; ++i) {
    row_set_free(&compiler->memos[i].keys);
    VEC_FREE(&compiler->memos[i].values);
  }
  for (size_t i = 0; i < KNOWN_CLASSES; ++i) id_set_free(&compiler->subclasses[i]);
  id_set_free(&compiler->classes);
  id_map_free(&compiler->users);
  id_map_free(&compiler->ill_declared);
  id_set_free(&compiler->called);
  VEC_FREE(&compiler->constraints);
  id_set_free(&compiler->members);
}

/* Free the compiler even if this fails. */
static shacl_status compiler_start(compiler *compiler, const store *graph, shacl_shapes **out) {
  shacl_shapes *shapes = *out = calloc(1, sizeof *shapes);
  if (!shapes) return SHACL_NO_MEMORY;
  atomic_init(&shapes->references, 1);
  task_use_heap(compiler->task, &shapes->heap, store_memory(graph));
  compiler->task->phase = "compiling";
  shapes->arena.heap = compiler->words.heap = compiler->scratch.heap = &shapes->heap;
  for (size_t i = 0; i < MEMO_KINDS; ++i) compiler->memos[i].keys.width = i == MEMO_QUERIES ? 8 : 3;
  TRY(store_new_layer(graph, &shapes->store));
  compiler->out = shapes;
  compiler->arena = &shapes->arena;
  compiler->terms = &shapes->store->terms;
  compiler->graph = &shapes->store->triples;
  return SHACL_OK;
}

static shacl_status run_compiler(compiler *compiler, const store *graph, const store *data,
                                 const shacl_compile_options *options, shacl_shapes **out) {
  id_set nodes = {0};
  compiler->strict = (options->flags & SHACL_COMPILE_STRICT) != 0;
  compiler->skipping = (options->flags & SHACL_COMPILE_SKIP_ILL_FORMED) != 0;
  shacl_status status = compiler_start(compiler, graph, out);
  if (status == SHACL_OK) (*out)->flags = options->flags;
  if (status == SHACL_OK) status = compile_graph(compiler, options, &nodes);
  if (status == SHACL_OK && compiler->checking) status = lint_likely_mistakes(compiler);
  if (status == SHACL_OK && compiler->checking) status = lint_version_differences(compiler);
  if (status == SHACL_OK && data) status = lint_data_mismatches(compiler, data);
  id_set_free(&nodes);
  compiler_free(compiler);
  return status;
}

shacl_status shapes_compile(task *task, const store *graph, const shacl_compile_options *options,
                            shacl_shapes **out) {
  return run_compiler(&(compiler){.task = task}, graph, NULL, options, out);
}

shacl_status shapes_check(task *task, const store *graph, const store *data,
                          const shacl_compile_options *options, shacl_shapes **out) {
  return run_compiler(&(compiler){.task = task, .checking = true}, graph, data, options, out);
}

const shape *shapes_find_named(const shacl_shapes *shapes, span iri) {
  const uint32_t number =
      id_set_position(&shapes->numbers, dictionary_find(&shapes->store->terms, TERM_IRI, iri, NO_TERM));
  return number == NOT_FOUND ? NULL : shapes->shapes.items[number];
}

shacl_shapes *shapes_retain(const shacl_shapes *shapes) {
  shacl_shapes *counted = (shacl_shapes *)shapes; /* the count is no part of the value */
  atomic_fetch_add(&counted->references, 1);
  return counted;
}

void shapes_release(shacl_shapes *shapes) {
  if (!shapes || atomic_fetch_sub(&shapes->references, 1) != 1) return;
  for (size_t i = 0; i < shapes->regexes.count; ++i) regex_free(shapes->regexes.items[i]);
  VEC_FREE(&shapes->regexes);
  warning_list_free(&shapes->unchecked_if_used);
  VEC_FREE(&shapes->shapes);
  VEC_FREE(&shapes->targeted);
  VEC_FREE(&shapes->rules);
  VEC_FREE(&shapes->helpers);
  id_set_free(&shapes->numbers);
  id_set_free(&shapes->used);
  arena_free(&shapes->arena);
  store_release(shapes->store);
  free(shapes);
}
