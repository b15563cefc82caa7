/* Class membership. The first few times, a class is looked for above the node's types. Then its subclasses
 * are listed, and looked for among those types. One that is asked about often gets a bit for every term. */
#include "validate/checker_state.h"
#include "validate/class_hierarchy.h"

/* A lookup costs about as much as setting this many bits, or as clearing the bits of this many terms. */
enum { INSTANCES_PER_LOOKUP = 8, TERMS_PER_LOOKUP = 512, WORD_BITS = 64 };
/* About as many as a large class has subclasses. */
enum { MOST_STEPS_ABOVE = 256 };

static uint32_t size_of(const table *table) {
  return table ? table_size(table) : 0;
}

shacl_status checker_subclasses(checker *checker, term class, id_set *out) {
  const size_t known = out->count;
  TRY(id_set_add(checker->heap, out, class));
  const table *links = graph_table(checker->graph, RDFS_SUB_CLASS_OF);
  for (size_t i = known; i < out->count; ++i) {
    TRY(add_linked(checker->task, links, OBJECT, out->items[i], out));
    TRY(add_linked(checker->task, checker->run->class_links, OBJECT, out->items[i], out));
  }
  return SHACL_OK;
}

static shacl_status add_members(checker *checker, const constraint *class) {
  class_members *members = ARENA_NEW(&checker->lasting, class_members);
  if (!members) return SHACL_NO_MEMORY;
  TRY(ARENA_PUSH(&checker->lasting, &checker->classes_made, members));
  checker->classes[class->number] = members;
  return SHACL_OK;
}

/* `subclasses` is only scratch here. */
static shacl_status look_above(checker *checker, class_members *members, term node, term class, bool *is) {
  id_set *above = &members->subclasses;
  const table *const links[] = {graph_table(checker->graph, RDFS_SUB_CLASS_OF), checker->run->class_links};
  TRY(add_linked(checker->task, checker->types, SUBJECT, node, above));
  for (size_t i = 0; i < above->count && !*is; ++i) {
    *is = above->items[i] == class;
    for (size_t k = 0; k < COUNT_OF(links); ++k)
      TRY(add_linked(checker->task, links[k], SUBJECT, above->items[i], above));
  }
  members->steps_above += (uint32_t)above->count + 1;
  id_set_clear(above);
  return SHACL_OK;
}

static shacl_status renew(checker *checker, const constraint *class) {
  class_members *members = checker->classes[class->number];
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
  if (UNLIKELY(!checker->classes[class->number])) TRY(add_members(checker, class));
  class_members *members = checker->classes[class->number];
  if (UNLIKELY(members->generation != checker->generation)) {
    if (members->steps_above < MOST_STEPS_ABOVE)
      return look_above(checker, members, node, checker->map[class->value], is);
    TRY(renew(checker, class));
  }
  if (!members->instances) {
    if (members->lookups_left-- > 0) return look_up(checker, members, node, is);
    TRY(mark_instances(checker, members));
  }
  *is = node < members->term_count && (members->instances[node / WORD_BITS] >> node % WORD_BITS & 1);
  return SHACL_OK;
}
