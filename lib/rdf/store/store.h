/* What a shacl_graph holds: a dictionary, the triples, and where they came from.
 * A store is counted by reference and changes only while it has a single one, so whoever retains a store has
 * a value that other threads may read too. A run works in a layer over its data. */
#ifndef RDF_STORE_STORE_H
#define RDF_STORE_STORE_H

#include "base/platform/fork.h"
#include "base/task.h"
#include "rdf/prefixes.h"
#include "rdf/store/derivations.h"
#include "rdf/store/dictionary.h"
#include "rdf/store/graph.h"
#include "rdf/store/quad_log.h"

typedef enum {
  SOURCE_DOCUMENT,
  SOURCE_BACKGROUND, /* a document loaded with SHACL_LOAD_BACKGROUND */
  SOURCE_CALLER,     /* triples added one by one */
  SOURCE_RULES
} source_kind;

/* The same for all paths to one file. All zero where there is no file. */
typedef struct {
  uint64_t device, inode;
} file_identity;

/* The origin of the batches from `first` up to the next source's. */
typedef struct {
  source_kind kind;
  stamp first;
  const char *name;          /* for messages; may be NULL */
  const char *base_iri;      /* may be NULL */
  const char *declared_base; /* the document's last @base, or NULL */
  /* The blank nodes with ids from the first up to the second have labels that the caller knows them by. */
  term callers_labels[2];
  const char *location; /* the IRI of its file, whatever its base is; may be NULL */
  file_identity file;
  /* Likewise, the terms among which are IRIs such as <#x> that had only `location` for a base. */
  term local_fragments[2];
  size_t quads_before, unchecked_before; /* for dropping it */
} source;

typedef struct {
  term name;
  graph *triples;
} named_graph;

typedef struct store {
  atomic_size_t references;
  heap heap;
  struct store *base; /* retained; NULL unless this is a layer */
  uint64_t lineage;   /* shared with layers and copies, which also share ids */
  uint64_t serial;    /* of this store alone */
  dictionary terms;
  graph triples;
  VEC(named_graph) named_graphs; /* those that stand apart from `triples`; see dataset.h */
  quad_log quads;                /* continues those of its bases */
  bool hides_base_quads;         /* or else starts afresh */
  struct dataset_cache *dataset_cache;
  callback_lock building; /* guards the cache */
  warning_list unchecked; /* what its documents left unread or unresolved */
  id_set imports_found;   /* the IRIs for which a document was loaded */
  VEC(source) sources;
  prefix_vec prefixes;
  id_set helpers; /* predicates and classes whose inferred triples are left out unless asked for */
  /* Unless 0, its rows have no lines, but in their place this bit if no rule made them. */
  uint32_t stated_bit;
  derivations *derivations; /* of this layer's inferred triples, if they were recorded */
  arena strings;
} store;

struct shacl_graph {
  store *store;
};

MUST_CHECK shacl_status store_new(store **out);
/* The layer only reads its base's named graphs. */
MUST_CHECK shacl_status store_new_layer(const store *base, store **out);
/* A layer that shares its base's terms and named graphs, but none of its triples. */
MUST_CHECK shacl_status store_new_empty_layer(const store *base, store **out);
/* Replaces *store by a copy if it has other references. Call it before any change. */
MUST_CHECK shacl_status store_make_own(store **store);
/* The same, and also if it is a layer. A copy has no derivations, which a removal would falsify. */
MUST_CHECK shacl_status store_make_flat(store **store);
store *store_retain(const store *store);
/* Accepts NULL. */
void store_release(store *store);

/* Bytes held by the store and its bases. */
size_t store_memory(const store *store);

/* The store whose log of quads this one's continues, or NULL. */
static inline const store *store_with_earlier_quads(const store *store) {
  return store->hides_base_quads ? NULL : store->base;
}

/* Starts a batch: triples added from now on belong to this source. The strings are copied. */
MUST_CHECK shacl_status store_begin_source(store *store, source_kind kind, const char *name,
                                           const char *base_iri);
static inline source *store_last_source(const store *store) {
  return &store->sources.items[store->sources.count - 1];
}

/* Drops the last source with its triples and prefixes, after a failed load. */
void store_drop_last_source(store *store);
/* These declare a prefix, or a base, for the last source. */
MUST_CHECK shacl_status store_add_prefix(store *store, span name, span iri);
MUST_CHECK shacl_status store_declare_base(store *store, span iri);
/* Finds or makes a named graph. */
MUST_CHECK shacl_status store_named_graph(store *store, term name, graph **out);

bool store_label_is_callers(const store *store, term blank);

/* NULL for a stamp older than every source. */
const source *store_source_of(const store *store, stamp stamp);
/* The source and the place of the oldest triple that matches; NO_TERM matches anything. NULL or NOWHERE where
 * there is none. */
const source *store_source_of_match(const store *store, triple pattern);
place store_place_of(const store *store, triple pattern);

uint64_t store_inferred_size(const store *store);
/* Whether the cursor's last triple is among those that these SHACL_WRITE_ flags select. */
bool store_selects(const store *store, const triple_cursor *cursor, uint64_t flags);

#endif
