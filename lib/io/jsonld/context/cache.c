/* Remembers what each local context made of each active one. The document's own contexts are known by their
 * content, and scoped ones by their address.
 * Invariant: a result is used in a document only once all that it rests on has been found the same there. So
 * the cache never changes what a document means, whichever documents came before. */
#include "base/hash.h"
#include "io/jsonld/context/processing.h"

typedef enum { AS_EMBEDDED, AS_PROPERTY_SCOPED, AS_TYPE_SCOPED } context_role;

typedef struct derivation {
  active_context *from;
  const json_node *local;
  context_role role;

  active_context *result;
  const context_dependency *dependencies;
  size_t dependency_count;
  span base;           /* of the document, if the result rests on it */
  uint64_t checked_in; /* a serial */
} derivation;

static uint32_t hash_of(const derivation *wanted) {
  const uint64_t local =
      wanted->role == AS_EMBEDDED ? json_node_hash(wanted->local) : (uintptr_t)wanted->local;
  return hash_u64((uintptr_t)wanted->from * 31 + local + wanted->role);
}

static hash_bucket *find_bucket(const context_cache *cache, const derivation *wanted, uint32_t hash) {
  hash_bucket *bucket = hash_first(&cache->positions, hash);
  for (; bucket->id != 0; bucket = hash_next(&cache->positions, bucket)) {
    const derivation *known = cache->derivations.items[bucket->id - 1];
    if (known->from == wanted->from && known->role == wanted->role &&
        (known->role == AS_EMBEDDED ? json_node_equals(known->local, wanted->local)
                                    : known->local == wanted->local))
      break;
  }
  return bucket;
}

/* A file that cannot be read makes it stale, and processing it afresh then says where the fault is. */
static shacl_status check(context_loader *loader, derivation *known) {
  if (known->base.bytes && !span_equals(known->base, loader->base)) return SHACL_OK;
  for (size_t i = 0; i < known->dependency_count; ++i) {
    const context_file *file = NULL;
    const shacl_status status = context_fetch(loader, known->dependencies[i].reference, &file);
    if (status == SHACL_NO_MEMORY) return status;
    if (status != SHACL_OK || file != known->dependencies[i].file) return SHACL_OK;
  }
  known->checked_in = loader->cache->serial;
  return SHACL_OK;
}

static shacl_status derive(context_processing *run, derivation *made, const context_file *file) {
  context_loader *loader = run->loader;
  arena *arena = &loader->cache->arena;
  if (made->role == AS_EMBEDDED && !(made->local = json_node_copy(arena, made->local)))
    return SHACL_NO_MEMORY;
  made->result = made->from;
  const context_scope scope = {file, .overrides_protected = made->role == AS_PROPERTY_SCOPED,
                               .propagates = made->role != AS_TYPE_SCOPED};
  TRY(process_context(run, &made->result, made->local, scope));
  made->checked_in = loader->cache->serial;
  made->dependency_count = run->dependencies.count;
  made->dependencies =
      arena_copy(arena, run->dependencies.items, run->dependencies.count, sizeof *made->dependencies);
  if (run->uses_base)
    made->base = (span){arena_text(arena, loader->base.bytes, loader->base.length), loader->base.length};
  return made->dependencies && (made->base.bytes || !run->uses_base) ? SHACL_OK : SHACL_NO_MEMORY;
}

static shacl_status apply(context_processing run, derivation wanted, const context_file *file,
                          active_context **out) {
  context_cache *cache = run.loader->cache;
  const uint32_t hash = hash_of(&wanted);
  TRY(hash_reserve(&cache->heap, &cache->positions, 1));
  hash_bucket *bucket = find_bucket(cache, &wanted, hash);
  derivation *known = bucket->id != 0 ? cache->derivations.items[bucket->id - 1] : NULL;
  if (known && known->checked_in != cache->serial) TRY(check(run.loader, known));
  if (known && known->checked_in == cache->serial) {
    *out = known->result;
    return SHACL_OK;
  }
  const shacl_status status = derive(&run, &wanted, file);
  VEC_FREE(&run.dependencies);
  TRY(status);
  if (!known) {
    known = ARENA_NEW(&cache->arena, derivation);
    TRY(known ? VEC_PUSH(&cache->heap, &cache->derivations, known) : SHACL_NO_MEMORY);
    hash_fill(&cache->positions, bucket, hash, (uint32_t)cache->derivations.count);
  }
  *known = wanted;
  *out = known->result;
  return SHACL_OK;
}

/* Item by item, so that documents which add their own terms to a published context still share that. */
shacl_status context_apply_embedded(context_loader *loader, active_context **context,
                                    const json_node *local) {
  for (const json_node *item = json_first_item(local); item; item = json_next_item(local, item)) {
    const context_processing run = {loader, .later = json_next_item(local, item)};
    TRY(apply(run, (derivation){*context, item, AS_EMBEDDED}, NULL, context));
  }
  return SHACL_OK;
}

shacl_status context_apply_scoped(context_loader *loader, active_context **context,
                                  const term_definition *definition, bool is_type, json_position use) {
  const derivation wanted = {*context, definition->scoped, is_type ? AS_TYPE_SCOPED : AS_PROPERTY_SCOPED};
  return apply((context_processing){loader, use}, wanted, definition->file, context);
}
