/* One run of the Context Processing algorithm, with all the contexts that it draws in. */
#ifndef IO_JSONLD_CONTEXT_PROCESSING_H
#define IO_JSONLD_CONTEXT_PROCESSING_H

#include "io/jsonld/context/loader.h"

typedef struct {
  context_reference reference;
  const context_file *file;
} context_dependency;

/* Set the first part and zero the rest. */
typedef struct {
  context_loader *loader;
  /* The place for faults in the document's own contexts, where these may be cached copies from elsewhere. */
  json_position use;
  const json_node *later; /* the items that follow in the document's "@context" */

  /* What the result rests on, besides the arguments. The vector is on the task's heap. */
  VEC(context_dependency) dependencies;
  bool uses_base;

  uint64_t steps;
  uint32_t depth;
} context_processing;

typedef struct {
  const context_file *file; /* which has the local context; NULL for the document */
  uint32_t remote_depth;
  bool overrides_protected, propagates;
  bool only_checks; /* the result is thrown away */
} context_scope;

/* process.c. The local context must last as long as the cache's arena. */
MUST_CHECK shacl_status process_context(context_processing *run, active_context **context,
                                        const json_node *local, context_scope scope);

place processing_place(const context_processing *run, const context_file *file, const json_node *node);
/* Counts a step and a level. The caller takes the level off again. */
MUST_CHECK shacl_status processing_descend(context_processing *run, const context_file *file,
                                           const json_node *node);
/* Copies to the cache's arena what lies in the loader's buffer. */
MUST_CHECK shacl_status processing_keep(context_processing *run, span *word);

/* define_term.c */

typedef struct {
  context_processing *run;
  active_context *layer;
  bool protects, overrides_protected;
} layer_builder;

/* Makes a definition of the layer, unless that is done. */
MUST_CHECK shacl_status define_term(const layer_builder *builder, term_definition *definition);

#endif
