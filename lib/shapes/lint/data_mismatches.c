/* Names that the shapes use and the data lacks, where the data has one that is nearly the same. Such a shape
 * checks nothing, and so the data conforms. */
#include "shapes/compiler.h"
#include "shapes/lint/edit_distance.h"
#include "sparql/algebra/dependencies.h"

/* Misspellings are sought pair by pair, which takes about a second at this many. */
enum { MOST_PAIRS = 20000000 };

/* One kind of name: classes, properties or target nodes. */
typedef struct {
  const char *noun;
  bool seeks_misspellings;
  id_map users;         /* from a name in the shapes to the first node that uses it */
  id_set written;       /* by rules, so that the data need not have it */
  id_set present;       /* in the data, by its ids */
  id_vec strays;        /* those of `present` that no shape uses */
  id_map by_local_name; /* from the hash of a stray's local name to the stray */
} names;

typedef struct {
  compiler *compiler;
  const store *data;
  names classes, properties, nodes;
  term user;
} comparison;

static shacl_status note_use(comparison *comparison, names *names, term name) {
  if (kind_of(comparison->compiler, name) != TERM_IRI || id_set_has(&names->users.keys, name))
    return SHACL_OK;
  return id_map_put(comparison->compiler->task->heap, &names->users, name, comparison->user);
}

static shacl_status note_path(comparison *comparison, const path *path) {
  TRY(task_tick(comparison->compiler->task));
  for (size_t i = 0; i < path->parts.count; ++i) TRY(note_path(comparison, path->parts.items[i]));
  return note_use(comparison, &comparison->properties, path->predicate);
}

static shacl_status note_query(comparison *comparison, const shape_query *query) {
  for (size_t i = 0; i < query->reads.predicates.count; ++i) {
    TRY(note_use(comparison, &comparison->properties, query->reads.predicates.items[i]));
  }
  return SHACL_OK;
}

static shacl_status note_target(comparison *comparison, const target *target) {
  switch (target->kind) {
  case TARGET_NODE: return note_use(comparison, &comparison->nodes, target->value);
  case TARGET_CLASS: return note_use(comparison, &comparison->classes, target->value);
  case TARGET_SPARQL: return note_query(comparison, target->query);
  case TARGET_SHAPE:
  case TARGET_WHERE: return SHACL_OK;
  default: return note_use(comparison, &comparison->properties, target->value);
  }
}

static shacl_status note_constraint(comparison *comparison, const constraint *constraint) {
  for (size_t i = 0; constraint_is(constraint, READS_TYPES) && i < constraint->members.count; ++i)
    TRY(note_use(comparison, &comparison->classes, constraint->members.items[i]));
  if (constraint_has_validator(constraint)) return note_query(comparison, constraint->validator->query);
  return constraint_is(constraint, TAKES_PATH | READS_TARGETS) ? note_path(comparison, constraint->path)
                                                               : SHACL_OK;
}

static shacl_status note_shape(comparison *comparison, const shape *shape) {
  comparison->user = shape->node;
  if (shape->path) TRY(note_path(comparison, shape->path));
  for (size_t i = 0; i < shape->targets.count; ++i) TRY(note_target(comparison, &shape->targets.items[i]));
  for (size_t i = 0; i < shape->constraints.count; ++i)
    TRY(note_constraint(comparison, &shape->constraints.items[i]));
  return task_tick(comparison->compiler->task);
}

static shacl_status note_rule(comparison *comparison, const rule *rule) {
  heap *heap = comparison->compiler->task->heap;
  const topic_vec *written = &rule->query->query->dependencies->written;
  comparison->user = rule->shape->node;
  for (size_t i = 0; i < written->count; ++i) {
    TRY(id_set_add(heap, &comparison->properties.written, written->items[i].predicate));
    TRY(id_set_add(heap, &comparison->classes.written, written->items[i].class));
  }
  return note_query(comparison, rule->query);
}

static shacl_status add_present(comparison *comparison, names *names, term predicate, side end) {
  const table *rows = graph_table(&comparison->data->triples, predicate);
  for (size_t i = 0; rows && i < rows->rows.count; ++i) {
    TRY(id_set_add(comparison->compiler->task->heap, &names->present, rows->rows.items[i].end[end]));
    TRY(task_tick(comparison->compiler->task));
  }
  return SHACL_OK;
}

/* A class counts as present if it has instances or subclasses, and a node if it is a subject. */
static shacl_status list_data_names(comparison *comparison) {
  const id_set *predicates = &comparison->data->triples.predicates;
  for (size_t i = 0; i < predicates->count; ++i) {
    TRY(id_set_add(comparison->compiler->task->heap, &comparison->properties.present, predicates->items[i]));
    if (comparison->nodes.users.keys.count == 0) continue;
    TRY(add_present(comparison, &comparison->nodes, predicates->items[i], SUBJECT));
  }
  TRY(add_present(comparison, &comparison->classes, RDF_TYPE, OBJECT));
  return add_present(comparison, &comparison->classes, RDFS_SUB_CLASS_OF, OBJECT);
}

static uint32_t hash_local_name(span iri) {
  return (uint32_t)hash_span(local_name(iri));
}

/* Most data has rdf:type or owl:Class, and some holds its own shapes. None of these is what a name should
 * have been. */
static bool is_ubiquitous(span iri) {
  return span_starts_with(iri, span_of(RDF_NS)) || span_starts_with(iri, span_of(OWL_NS)) ||
         span_starts_with(iri, span_of(SH_NS));
}

static shacl_status find_strays(comparison *comparison, names *names) {
  compiler *compiler = comparison->compiler;
  const dictionary *terms = &comparison->data->terms;
  for (size_t i = 0; i < names->present.count; ++i) {
    const term id = names->present.items[i];
    const span iri = term_text(terms, id);
    TRY(task_tick(compiler->task));
    if (term_kind_of(terms, id) != TERM_IRI || is_ubiquitous(iri)) continue;
    if (id_map_get(&names->users, dictionary_find(compiler->terms, TERM_IRI, iri, NO_TERM)) != NOT_FOUND)
      continue;
    TRY(VEC_PUSH(compiler->task->heap, &names->strays, id));
    TRY(id_map_put(compiler->task->heap, &names->by_local_name, hash_local_name(iri), id));
  }
  return SHACL_OK;
}

static term find_misspelling(const dictionary *terms, term_list candidates, span iri) {
  const span name = local_name(iri);
  const span start = {iri.bytes, iri.length - name.length};
  term best = NO_TERM;
  unsigned least = TOO_DIFFERENT;
  for (size_t i = 0; i < candidates.count; ++i) {
    const span other = term_text(terms, candidates.items[i]);
    if (!span_starts_with(other, start)) continue;
    const unsigned distance =
        edit_distance(name, (span){other.bytes + start.length, other.length - start.length});
    if (distance >= least) continue;
    best = candidates.items[i];
    least = distance;
  }
  return best;
}

static shacl_status compare_name(comparison *comparison, const names *names, term name) {
  compiler *compiler = comparison->compiler;
  const dictionary *terms = &comparison->data->terms;
  const span iri = term_text(compiler->terms, name);
  if (id_set_has(&names->written, name) ||
      id_set_has(&names->present, dictionary_find(terms, TERM_IRI, iri, NO_TERM)))
    return SHACL_OK;
  const triple where = {compiler->current, NO_TERM, name};
  const uint32_t namesake = id_map_get(&names->by_local_name, hash_local_name(iri));
  if (namesake != NOT_FOUND && span_equals(local_name(iri), local_name(term_text(terms, namesake)))) {
    /* In full, as the two files may give one prefix to both namespaces. */
    return diagnose(compiler, LIKELY_MISTAKE, where,
                    "the data has no %s <%s>; did you mean <%s>, which differs only by namespace?",
                    names->noun, iri.bytes, term_text(terms, namesake).bytes);
  }
  /* A misspelt target checks nothing at all, so it may even be near a class that another shape uses. */
  bool is_target = false;
  TRY(graph_has(compiler->graph, NO_TERM, SH_TARGET_CLASS, name, &is_target));
  const term_list candidates = is_target && is_undescribed(compiler, name)
                                   ? (term_list){names->present.items, names->present.count}
                                   : (term_list){names->strays.items, names->strays.count};
  if (!names->seeks_misspellings || (uint64_t)candidates.count * names->users.keys.count > MOST_PAIRS)
    return SHACL_OK;
  const term meant = find_misspelling(terms, candidates, iri);
  if (!meant) return SHACL_OK;
  return diagnose(compiler, LIKELY_MISTAKE, where, "the data has no %s %s; did you mean %s?", names->noun,
                  spelled(compiler, name), spelled_iri(compiler, term_text(terms, meant)));
}

static shacl_status compare_names(comparison *comparison, names *names) {
  TRY(find_strays(comparison, names));
  for (size_t i = 0; i < names->users.keys.count; ++i) {
    comparison->compiler->current = names->users.values.items[i];
    TRY(task_tick(comparison->compiler->task));
    TRY(compare_name(comparison, names, names->users.keys.items[i]));
  }
  return SHACL_OK;
}

static shacl_status compare(comparison *comparison) {
  const shacl_shapes *shapes = comparison->compiler->out;
  for (size_t i = 0; i < shapes->shapes.count; ++i) TRY(note_shape(comparison, shapes->shapes.items[i]));
  for (size_t i = 0; i < shapes->rules.count; ++i) TRY(note_rule(comparison, &shapes->rules.items[i]));
  TRY(list_data_names(comparison));
  TRY(compare_names(comparison, &comparison->classes));
  TRY(compare_names(comparison, &comparison->properties));
  return compare_names(comparison, &comparison->nodes);
}

static void names_free(names *names) {
  id_map_free(&names->users);
  id_set_free(&names->written);
  id_set_free(&names->present);
  VEC_FREE(&names->strays);
  id_map_free(&names->by_local_name);
}

shacl_status lint_data_mismatches(compiler *compiler, const store *data) {
  comparison comparison = {.compiler = compiler,
                           .data = data,
                           .classes = {.noun = "class", .seeks_misspellings = true},
                           .properties = {.noun = "property", .seeks_misspellings = true},
                           .nodes = {.noun = "node"}};
  const shacl_status status = compare(&comparison);
  names_free(&comparison.classes);
  names_free(&comparison.properties);
  names_free(&comparison.nodes);
  return status;
}
