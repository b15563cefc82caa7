/* Class membership. A class that is seldom asked about is looked for among the node's types; one that is
 * asked about often gets a bit for every term. */
#include "validate/checker_state.h"
#include "validate/class_hierarchy.h"

/* A lookup costs about as much as setting this many bits, or as clearing the bits of this many terms. */
enum { INSTANCES_PER_LOOKUP = 8, TERMS_PER_LOOKUP = 512, WORD_BITS = 64 };

static uint32_t size_of(const table *table) {
  return table ? table_size(table) : 0;
}

shacl_status checker_subclasses(checker *checker, term class, id_set *out) {
  const size_t known = out->count;
  TRY(id_set_add(checker->heap, out, class));
  const table *links = graph_table(checker->graph, RDFS_SUB_CLASS_OF);
  for (size_t i = known; i < out->count; ++i) {
    TRY(add_subclasses_in(checker->task, links, out->items[i], out));
    TRY(add_subclasses_in(checker->task, checker->run->class_links, out->items[i], out));
  }
  return SHACL_OK;
}

static shacl_status renew(checker *checker, const constraint *class) {
  class_members *members = checker->classes[class->number];
  if (!members) {
    members = ARENA_NEW(&checker->lasting, class_members);
    if (!members) return SHACL_NO_MEMORY;
    TRY(ARENA_PUSH(&checker->lasting, &checker->classes_made, members));
    checker->classes[class->number] = members;
  }
  members->generation = checker->generation;
  const uint32_t subclass_rows = size_of(graph_table(checker->graph, RDFS_SUB_CLASS_OF));
  if (members->subclasses.count == 0 || members->subclass_rows != subclass_rows) {
    id_set_clear(&members->subclasses);
    TRY(checker_subclasses(checker, checker->map[class->value], &members->subclasses));
  } else if (members->type_rows == size_of(checker->types)) {
    return SHACL_OK;
  }
  members->subclass_rows = subclass_rows;
  members->type_rows = size_of(checker->types);
  heap_free(members->instances);
  members->instances = NULL;
  members->term_count = checker->run->store->terms.count;
  members->lookups_left = members->term_count / TERMS_PER_LOOKUP + members->subclasses.count +
                          members->type_rows / INSTANCES_PER_LOOKUP;
  return SHACL_OK;
}

static shacl_status mark_instances(checker *checker, class_members *members) {
  TRY(table_index(checker->types, OBJECT));
  members->instances = heap_zeroed(checker->heap, members->term_count / WORD_BITS + 1, sizeof(uint64_t));
  if (!members->instances) return SHACL_NO_MEMORY;
  const key_index *index = &checker->types->by[OBJECT];
  for (size_t i = 0; i < members->subclasses.count; ++i) {
    uint32_t row = index_bucket(index, members->subclasses.items[i])->newest;
    for (; row != 0; row = index_older(index, row)) {
      const term instance = table_row(checker->types, row).end[SUBJECT];
      members->instances[instance / WORD_BITS] |= (uint64_t)1 << instance % WORD_BITS;
    }
  }
  return SHACL_OK;
}

static shacl_status look_up(checker *checker, const class_members *members, term node, bool *is) {
  TRY(table_index(checker->types, SUBJECT));
  const key_index *index = &checker->types->by[SUBJECT];
  for (uint32_t row = index_bucket(index, node)->newest; row != 0 && !*is; row = index_older(index, row)) {
    *is = id_set_has(&members->subclasses, table_row(checker->types, row).end[OBJECT]);
  }
  return SHACL_OK;
}

shacl_status checker_is_instance(checker *checker, term node, const constraint *class, bool *is) {
  *is = false;
  if (!checker->types) return SHACL_OK;
  class_members *const *known = &checker->classes[class->number];
  if (UNLIKELY(!*known || (*known)->generation != checker->generation)) TRY(renew(checker, class));
  class_members *members = *known;
  if (!members->instances) {
    if (members->lookups_left-- > 0) return look_up(checker, members, node, is);
    TRY(mark_instances(checker, members));
  }
  *is = node < members->term_count && (members->instances[node / WORD_BITS] >> node % WORD_BITS & 1);
  return SHACL_OK;
}
