/* Modules often each carry a copy of one named shape. Merging them merges its IRIs and literals, but gives it
 * two of each blank value: two paths, two lists, two of each rule. This finds the values that are equal as
 * trees, and keeps the first.
 *
 * Equal trees get one number, by hash consing: a tree is a chain of (chain so far, predicate, object's
 * number), and each link is interned. A term that is not blank is its own number, and so is a blank node
 * where a cycle returns to it. */
#include "base/sort.h"
#include "shapes/compiler.h"

typedef struct {
  term node;
  size_t next; /* of its objects */
} frame;

typedef struct {
  compiler *compiler;
  id_map numbers; /* of the blank nodes that were met */
  row_set links;
  VEC(frame) stack;
  id_vec objects;
  id_map firsts;  /* among the values in hand: from a number to the first that has it */
  id_vec repeats; /* places in the subject index, ascending */
} finder;

static uint32_t number_of(const finder *finder, term node) {
  const uint32_t number = id_map_get(&finder->numbers, node);
  return number == NOT_FOUND ? node : number;
}

/* Chains are numbered downwards from the greatest id, which terms never reach. */
static shacl_status add_link(finder *finder, uint32_t *chain, term predicate, uint32_t object) {
  uint32_t position = 0;
  TRY(row_set_insert(finder->compiler->task->heap, &finder->links, (uint32_t[]){*chain, predicate, object},
                     &position));
  *chain = NOT_FOUND - 1 - position;
  return task_tick(finder->compiler->task);
}

/* What reifiers say of a triple, such as its severity, counts as part of its object. */
static shacl_status number_object(finder *finder, triple stated, uint32_t *out) {
  const term_vec *reifiers = reifiers_of(finder->compiler, stated);
  *out = number_of(finder, stated.object);
  for (size_t i = 0; reifiers && i < reifiers->count; ++i) {
    const description about = subject_index_about(&finder->compiler->by_subject, reifiers->items[i]);
    for (size_t k = 0; k < about.count; ++k) {
      const term predicate = about.predicates[k];
      TRY(add_link(finder, out, predicate, predicate == RDF_REIFIES ? NO_TERM : about.objects[k]));
    }
  }
  return SHACL_OK;
}

static bool follows_prefix_keyword(const char *query, const char *at) {
  const span keyword = span_of("PREFIX");
  while (at > query && strchr(" \t\r\n", at[-1])) --at;
  return (size_t)(at - query) >= keyword.length &&
         span_equals_caseless((span){at - keyword.length, keyword.length}, keyword);
}

/* Whether the query seems to use the prefix without declaring it. */
static bool borrows_prefix(const char *query, const char *name) {
  const size_t length = strlen(name);
  for (const char *colon = strchr(query, ':'); colon; colon = strchr(colon + 1, ':')) {
    if ((size_t)(colon - query) < length || strncmp(colon - length, name, length) != 0) continue;
    const char *start = colon - length;
    if (start > query && ascii_lower(start[-1]) >= 'a' && ascii_lower(start[-1]) <= 'z') continue;
    return !follows_prefix_keyword(query, start);
  }
  return false;
}

static bool is_disputed(const prefix_vec *all, const prefix *one) {
  for (size_t i = 0; i < all->count; ++i) {
    if (strcmp(all->items[i].name, one->name) == 0 && strcmp(all->items[i].iri, one->iri) != 0) return true;
  }
  return false;
}

/* One text is two queries in files that give its prefixes different namespaces. */
static shacl_status link_namespaces(finder *finder, uint32_t *chain, triple stated) {
  compiler *compiler = finder->compiler;
  const store *store = compiler->out->store;
  const source *file = store_source_of_match(store, stated);
  if (!file) return SHACL_NO_MEMORY;
  uint32_t sum = 0; /* which does not depend on the order of the declarations */
  for (size_t i = 0; i < store->prefixes.count; ++i) {
    const prefix *declared = &store->prefixes.items[i];
    if (&store->sources.items[declared->source] != file ||
        !borrows_prefix(term_text(compiler->terms, stated.object).bytes, declared->name) ||
        !is_disputed(&store->prefixes, declared))
      continue;
    sum += hash_u64(hash_span(span_of(declared->name)) + 3 * hash_span(span_of(declared->iri)));
  }
  return add_link(finder, chain, NO_TERM, sum);
}

/* Its blank objects have their numbers. */
static shacl_status finish_tree(finder *finder, term node) {
  heap *heap = finder->compiler->task->heap;
  const description about = subject_index_about(&finder->compiler->by_subject, node);
  uint32_t chain = NO_TERM;
  for (size_t first = 0; first < about.count; first += finder->objects.count) {
    const term predicate = about.predicates[first];
    finder->objects.count = 0;
    for (size_t i = first; i < about.count && about.predicates[i] == predicate; ++i) {
      uint32_t number = 0;
      TRY(number_object(finder, (triple){node, predicate, about.objects[i]}, &number));
      TRY(VEC_PUSH(heap, &finder->objects, number));
    }
    TRY(sort_ids(heap, finder->objects.items, finder->objects.count, compare_ids, NULL));
    for (size_t i = 0; i < finder->objects.count; ++i)
      TRY(add_link(finder, &chain, predicate, finder->objects.items[i]));
    if (predicate == SH_SELECT || predicate == SH_ASK || predicate == SH_CONSTRUCT)
      TRY(link_namespaces(finder, &chain, (triple){node, predicate, about.objects[first]}));
  }
  return id_map_put(heap, &finder->numbers, node, chain);
}

static shacl_status enter(finder *finder, term node) {
  heap *heap = finder->compiler->task->heap;
  if (kind_of(finder->compiler, node) != TERM_BLANK || id_set_has(&finder->numbers.keys, node))
    return SHACL_OK;
  TRY(id_map_put(heap, &finder->numbers, node, node));
  return VEC_PUSH(heap, &finder->stack, (frame){node});
}

static shacl_status number_tree(finder *finder, term root) {
  TRY(enter(finder, root));
  while (finder->stack.count > 0) {
    frame *top = &finder->stack.items[finder->stack.count - 1];
    const description about = subject_index_about(&finder->compiler->by_subject, top->node);
    if (top->next < about.count) {
      TRY(enter(finder, about.objects[top->next++]));
    } else {
      --finder->stack.count;
      TRY(finish_tree(finder, top->node));
    }
  }
  return SHACL_OK;
}

/* Where a second, equal value would be an error. Elsewhere it is a second constraint, if one file has both.
 */
static bool forbids_repeats(term predicate) {
  static const term predicates[] = {SH_PATH,
                                    SH_IN,
                                    SH_LANGUAGE_IN,
                                    SH_DATATYPE,
                                    SH_NODE_KIND,
                                    SH_VALUES,
                                    SH_DEFAULT_VALUE,
                                    SH_IGNORED_PROPERTIES,
                                    SH_QUALIFIED_VALUE_SHAPE,
                                    SH_PARAMETER,
                                    SH_SUBJECT,
                                    SH_PREDICATE,
                                    SH_OBJECT,
                                    RDF_FIRST,
                                    RDF_REST};
  for (size_t i = 0; i < COUNT_OF(predicates); ++i) {
    if (predicates[i] == predicate) return true;
  }
  return false;
}

/* There a blank node stands for itself, in data that holds its own shapes. */
static bool takes_data_nodes(term predicate) {
  return predicate == SH_TARGET_NODE || predicate == SH_TARGET_CLASS || predicate == SH_HAS_VALUE ||
         predicate == SH_CLASS || predicate == RDF_TYPE;
}

/* The shapes graph may hold much data too. */
static bool belongs_to_shapes(const compiler *compiler, term node) {
  const description about = subject_index_about(&compiler->by_subject, node);
  for (size_t i = 0; i < about.count; ++i) {
    if (span_starts_with(term_text(compiler->terms, about.predicates[i]), span_of(SH_NS))) return true;
  }
  return is_list(compiler, node) || has_implicit_target(compiler, node);
}

static shacl_status may_repeat(const finder *finder, triple earlier, term later, bool *may) {
  const store *store = finder->compiler->out->store;
  *may = forbids_repeats(earlier.predicate);
  if (*may || store->sources.count < 2) return SHACL_OK;
  const source *one = store_source_of_match(store, earlier);
  const source *other = store_source_of_match(store, (triple){earlier.subject, earlier.predicate, later});
  *may = one != other;
  return one && other ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status find_among(finder *finder, term node, term predicate, term_list values) {
  compiler *compiler = finder->compiler;
  heap *heap = compiler->task->heap;
  bool repeats = false;
  TRY(may_repeat(finder, (triple){node, predicate, values.items[0]}, values.items[values.count - 1],
                 &repeats));
  if (!repeats) return SHACL_OK;
  id_map_clear(&finder->firsts);
  for (size_t i = 0; i < values.count; ++i) {
    const term value = values.items[i];
    uint32_t number = 0;
    TRY(number_tree(finder, value));
    TRY(number_object(finder, (triple){node, predicate, value}, &number));
    const term first = id_map_get(&finder->firsts, number);
    if (first == NOT_FOUND) {
      TRY(id_map_put(heap, &finder->firsts, number, value));
      continue;
    }
    TRY(may_repeat(finder, (triple){node, predicate, first}, value, &repeats));
    if (!repeats) continue;
    TRY(VEC_PUSH(heap, &finder->repeats, (uint32_t)(&values.items[i] - compiler->by_subject.objects)));
    TRY(diagnose(compiler, forbids_repeats(predicate) ? TOLERATED : LIKELY_MISTAKE,
                 (triple){node, predicate, value}, "a value of %s is a copy of another, and is read once",
                 spelled(compiler, predicate)));
  }
  return SHACL_OK;
}

static shacl_status find_repeats(finder *finder, term node) {
  compiler *compiler = finder->compiler;
  const description about = subject_index_about(&compiler->by_subject, node);
  bool belongs = false;
  compiler->current = node;
  for (size_t first = 0, end = 0; first < about.count; first = end) {
    const term predicate = about.predicates[first];
    size_t blanks = 0;
    for (; end < about.count && about.predicates[end] == predicate; ++end)
      blanks += kind_of(compiler, about.objects[end]) == TERM_BLANK;
    if (blanks < 2 || takes_data_nodes(predicate)) continue;
    belongs = belongs || belongs_to_shapes(compiler, node);
    if (!belongs) break;
    TRY(find_among(finder, node, predicate, (term_list){about.objects + first, end - first}));
  }
  return task_tick(compiler->task);
}

shacl_status drop_repeated_values(compiler *compiler) {
  finder finder = {compiler, .links.width = 3};
  shacl_status status = SHACL_OK;
  for (term node = 1; status == SHACL_OK && node < compiler->by_subject.term_count; ++node)
    status = find_repeats(&finder, node);
  compiler->current = NO_TERM;
  if (status == SHACL_OK) subject_index_remove(&compiler->by_subject, &finder.repeats);
  id_map_free(&finder.numbers);
  row_set_free(&finder.links);
  VEC_FREE(&finder.stack);
  VEC_FREE(&finder.objects);
  id_map_free(&finder.firsts);
  VEC_FREE(&finder.repeats);
  return status;
}
