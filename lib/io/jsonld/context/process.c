/* The Context Processing algorithm (JSON-LD 1.1 API, section 4.1.2). Numbers in comments are its steps. */
#include "io/iri.h"
#include "io/jsonld/context/processing.h"
#include "io/jsonld/messages.h"

place processing_place(const context_processing *run, const context_file *file, const json_node *node) {
  return file ? json_place(file->name, node->at)
              : json_place(run->loader->name, run->use.line ? run->use : node->at);
}

shacl_status processing_descend(context_processing *run, const context_file *file, const json_node *node) {
  task *task = run->loader->task;
  if (++run->steps > MAX_CONTEXT_STEPS) {
    return task_fail_at(task, SHACL_LIMIT, processing_place(run, file, node),
                        "a context expands to more than %u definitions (JSON-LD error: context overflow)",
                        MAX_CONTEXT_STEPS);
  }
  if (++run->depth <= task->limits[SHACL_MAX_NESTING] && !stack_is_low(&run->loader->stack))
    return task_tick(task);
  return task_fail_at(task, SHACL_LIMIT, processing_place(run, file, node),
                      "the nesting limit was reached by contexts or terms that build on each other");
}

shacl_status processing_keep(context_processing *run, span *word) {
  const text *buffer = &run->loader->buffer;
  TRY(text_status(buffer));
  if (!word->bytes || word->bytes != buffer->bytes) return SHACL_OK;
  word->bytes = arena_text(&run->loader->cache->arena, word->bytes, word->length);
  return word->bytes ? SHACL_OK : SHACL_NO_MEMORY;
}

/* An entry of a context definition, with the file that it is in. */
typedef struct {
  const json_node *value;
  const context_file *file;
} setting;

/* A context definition, and the one that it imports, if any. */
typedef struct {
  context_processing *run;
  setting own, imported;
} merged;

static setting find_setting(const merged *both, const char *key) {
  const setting own = {json_member(both->own.value, key), both->own.file};
  if (own.value || !both->imported.value) return own;
  return (setting){json_member(both->imported.value, key), both->imported.file};
}

static shacl_status refuse(const context_processing *run, setting at, const char *code, const char *message) {
  return jsonld_fail(run->loader->task, processing_place(run, at.file, at.value), code, message,
                     at.value->key);
}

/* A layer that keeps the settings of `parent`. */
static shacl_status add_layer(context_processing *run, active_context **context, setting at) {
  if ((*context)->layers == MAX_CONTEXT_LAYERS) {
    return task_fail_at(run->loader->task, SHACL_LIMIT, processing_place(run, at.file, at.value),
                        "more than %u contexts apply at once (JSON-LD error: context overflow)",
                        MAX_CONTEXT_LAYERS);
  }
  active_context *layer = arena_copy(&run->loader->cache->arena, *context, 1, sizeof *layer);
  if (!layer) return SHACL_NO_MEMORY;
  layer->parent = *context;
  layer->count = 0;
  layer->prefixes_declared_in = 0;
  ++layer->layers;
  *context = layer;
  return SHACL_OK;
}

static shacl_status resolve(context_processing *run, const active_context *context, span *reference) {
  if (iri_is_absolute(*reference) || is_blank_identifier(*reference)) return SHACL_OK;
  text *buffer = &run->loader->buffer;
  run->uses_base |= !context->base.bytes;
  text_truncate(buffer, 0);
  iri_resolve(buffer, context->base.bytes ? context->base : run->loader->base, *reference);
  *reference = text_span(buffer);
  return processing_keep(run, reference);
}

static bool is_string_or_null(const json_node *value) {
  return value->kind == JSON_STRING || value->kind == JSON_NULL;
}

/* 5.7 */
static shacl_status set_base(context_processing *run, active_context *layer, setting base) {
  span iri = base.value->kind == JSON_STRING ? base.value->text : span_of("");
  if (base.value->kind == JSON_STRING) TRY(resolve(run, layer, &iri));
  if (base.value->kind != JSON_NULL && !iri_is_absolute(iri))
    return refuse(run, base, "invalid base IRI", "%s must be null, an IRI, or relative to an earlier base");
  layer->base = iri;
  return SHACL_OK;
}

/* 5.8 */
static shacl_status set_vocabulary(context_processing *run, active_context *layer, setting vocabulary) {
  span iri = {0};
  if (vocabulary.value->kind == JSON_STRING) {
    iri = context_expand(layer, vocabulary.value->text, true, &run->loader->buffer);
    TRY(processing_keep(run, &iri));
    if (iri.bytes && !jsonld_keyword_of(iri)) TRY(resolve(run, layer, &iri));
  }
  if (vocabulary.value->kind != JSON_NULL && !iri_is_absolute(iri) && !is_blank_identifier(iri))
    return refuse(run, vocabulary, "invalid vocab mapping", "%s must be null or an IRI");
  layer->vocabulary = iri;
  return SHACL_OK;
}

/* 5.7 to 5.11 */
static shacl_status apply_settings(const merged *both, active_context *layer, context_scope scope) {
  context_processing *run = both->run;
  setting each = find_setting(both, "@base");
  if (each.value && scope.remote_depth == 0) TRY(set_base(run, layer, each));
  if ((each = find_setting(both, "@vocab")).value) TRY(set_vocabulary(run, layer, each));
  if ((each = find_setting(both, "@language")).value) {
    if (!is_string_or_null(each.value))
      return refuse(run, each, "invalid default language", "%s must be null or a string");
    layer->language = each.value->kind == JSON_STRING ? each.value->text : (span){0};
  }
  if ((each = find_setting(both, "@direction")).value && !base_direction_of(each.value, &layer->direction))
    return refuse(run, each, "invalid base direction", "%s must be null, \"ltr\" or \"rtl\"");
  if ((each = find_setting(both, "@propagate")).value && each.value->kind != JSON_BOOLEAN)
    return refuse(run, each, "invalid @propagate value", "%s must be true or false");
  if ((each = find_setting(both, "@protected")).value && each.value->kind != JSON_BOOLEAN)
    return refuse(run, each, "invalid @protected value", "%s must be true or false");
  return SHACL_OK;
}

static bool defines_term(const json_node *member) {
  const unsigned others = KEYWORD_BIT(AT_BASE) | KEYWORD_BIT(AT_DIRECTION) | KEYWORD_BIT(AT_IMPORT) |
                          KEYWORD_BIT(AT_LANGUAGE) | KEYWORD_BIT(AT_PROPAGATE) | KEYWORD_BIT(AT_PROTECTED) |
                          KEYWORD_BIT(AT_VERSION) | KEYWORD_BIT(AT_VOCAB) | KEYWORD_BIT(AT_RESERVED);
  return !(KEYWORD_BIT(jsonld_keyword_of(member->key)) & others);
}

static shacl_status list_terms(const merged *both, active_context *layer) {
  const setting sources[] = {both->own, both->imported};
  const size_t source_count = both->imported.value ? 2 : 1;
  uint32_t most = 0;
  for (size_t i = 0; i < source_count; ++i) {
    for (const json_node *member = sources[i].value->first; member; member = member->next) ++most;
  }
  arena *arena = &both->run->loader->cache->arena;
  layer->slot_count = 2 * most + 1;
  layer->slots = arena_alloc(arena, layer->slot_count, sizeof *layer->slots);
  layer->definitions = arena_alloc(arena, most, sizeof *layer->definitions);
  if (!layer->slots || !layer->definitions) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < source_count; ++i) {
    for (const json_node *member = sources[i].value->first; member; member = member->next) {
      uint32_t *slot = layer_slot(layer, member->key, member->key_hash);
      if (*slot != 0 || !defines_term(member)) continue;
      layer->definitions[layer->count] =
          (term_definition){member->key, member->key_hash, DEFINITION_PENDING, member, sources[i].file};
      *slot = ++layer->count;
    }
  }
  return SHACL_OK;
}

/* Step 21.3 of Create Term Definition. It waits until the layer is whole, as it will be when this is used. */
static shacl_status check_scoped_context(context_processing *run, active_context *layer,
                                         const term_definition *definition, context_scope outer) {
  arena *arena = &run->loader->cache->arena;
  const arena_mark mark = arena_save(arena);
  const context_scope scope = {definition->file, outer.remote_depth, .overrides_protected = true,
                               .propagates = true, .only_checks = true};
  const uint32_t depth = run->depth;
  const shacl_status status = stop_is_ok(process_context(run, &layer, definition->scoped, scope));
  run->depth = depth;
  arena_rewind(arena, mark);
  if (status != SHACL_BAD_RDF || outer.only_checks) return status;
  return task_locate_failure(run->loader->task, status, NOWHERE, "invalid scoped context");
}

static bool has_fetched(const context_processing *run, const context_file *file) {
  for (size_t i = 0; i < run->dependencies.count; ++i) {
    if (run->dependencies.items[i].file == file) return true;
  }
  return false;
}

/* A check stops at a file that it has met before. Otherwise contexts that name each other would be checked in
 * every order, or without end. */
static shacl_status fetch(context_processing *run, setting url, context_scope scope,
                          const context_file **out) {
  const context_reference reference = {url.value->text, url.file};
  const place where = processing_place(run, url.file, url.value);
  TRY(context_fetch(run->loader, reference, out));
  if (!*out) return context_fail_missing(run->loader, reference, run->later, where);
  const shacl_status status = scope.only_checks && has_fetched(run, *out) ? STATUS_STOP : SHACL_OK;
  for (size_t i = 0; i < run->dependencies.count; ++i) {
    const context_reference known = run->dependencies.items[i].reference;
    if (known.from == reference.from && span_equals(known.text, reference.text)) return status;
  }
  TRY(VEC_PUSH(run->loader->task->heap, &run->dependencies, (context_dependency){reference, *out}));
  return status;
}

/* 5.6 */
static shacl_status find_import(merged *both, context_scope scope) {
  const setting url = find_setting(both, "@import");
  if (!url.value) return SHACL_OK;
  if (url.value->kind != JSON_STRING)
    return refuse(both->run, url, "invalid @import value", "%s must be a string");
  const context_file *file = NULL;
  TRY(fetch(both->run, url, scope, &file));
  if (file->context->kind != JSON_OBJECT)
    return refuse(both->run, url, "invalid remote context", "%s must name a context that is a single object");
  both->imported = (setting){file->context, file};
  return json_member(file->context, "@import")
             ? refuse(both->run, url, "invalid context entry", "%s names a context that imports another")
             : SHACL_OK;
}

/* 5.5 to 5.13 */
static shacl_status process_definition(context_processing *run, active_context **context, setting local,
                                       context_scope scope) {
  merged both = {run, local};
  const setting version = find_setting(&both, "@version");
  if (version.value &&
      (version.value->kind != JSON_NUMBER || !span_equals(version.value->text, span_of("1.1"))))
    return refuse(run, version, "invalid @version value", "%s must be the number 1.1");
  TRY(find_import(&both, scope));
  TRY(add_layer(run, context, local));
  active_context *layer = *context;
  TRY(apply_settings(&both, layer, scope));
  TRY(list_terms(&both, layer));
  const json_node *protects = find_setting(&both, "@protected").value;
  const layer_builder builder = {run, layer, protects && json_is_true(protects), scope.overrides_protected};
  for (uint32_t i = 0; i < layer->count; ++i) TRY(define_term(&builder, &layer->definitions[i]));
  for (uint32_t i = 0; i < layer->count; ++i) {
    if (layer->definitions[i].scoped) TRY(check_scoped_context(run, layer, &layer->definitions[i], scope));
  }
  return SHACL_OK;
}

/* 5.2 */
static shacl_status process_remote(context_processing *run, active_context **context, setting url,
                                   context_scope scope) {
  TRY(fetch(run, url, scope, &scope.file));
  if (++scope.remote_depth > MAX_REMOTE_CONTEXT_DEPTH) {
    return task_fail_at(run->loader->task, SHACL_LIMIT, processing_place(run, url.file, url.value),
                        "contexts name each other in a circle, or more than %u deep (JSON-LD error: context "
                        "overflow)",
                        MAX_REMOTE_CONTEXT_DEPTH);
  }
  scope.propagates = true;
  return process_context(run, context, scope.file->context, scope);
}

static shacl_status process_item(context_processing *run, active_context **context, const json_node *item,
                                 context_scope scope) {
  const setting local = {item, scope.file};
  switch (item->kind) {
  case JSON_OBJECT: return process_definition(run, context, local, scope);
  case JSON_STRING: return process_remote(run, context, local, scope);
  case JSON_ARRAY: return process_context(run, context, item, scope);
  case JSON_NULL:
    if (!scope.overrides_protected && (*context)->protected_terms > 0)
      return refuse(run, local, "invalid context nullification",
                    "null cannot undo a context with protected terms");
    *context = &run->loader->cache->initial;
    return SHACL_OK;
  default: return refuse(run, local, "invalid local context", "a context must be an object, a URL or null");
  }
}

shacl_status process_context(context_processing *run, active_context **context, const json_node *local,
                             context_scope scope) {
  TRY(processing_descend(run, scope.file, local));
  const json_node *propagates = json_member(local, "@propagate");
  if (propagates) scope.propagates = json_is_true(propagates);
  active_context *outer = (*context)->previous ? (*context)->previous : *context;
  for (const json_node *item = json_first_item(local); item; item = json_next_item(local, item))
    TRY(process_item(run, context, item, scope));
  if (!scope.propagates && (*context)->previous != outer) {
    TRY(add_layer(run, context, (setting){local, scope.file}));
    (*context)->previous = outer;
  }
  --run->depth;
  return SHACL_OK;
}
