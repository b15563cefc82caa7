/* A result in JSON to its key. All that the key is made of is checked, and other members are passed over. */
#include "report/baseline/baseline.h"
#include "report/baseline/fingerprints.h"

#include <stdlib.h>

typedef struct {
  task *task;
  const char *file;
  result_key key;
  VEC(uint64_t) causes;
  text messages, file_iris;
} key_builder;

typedef enum { REQUIRED, OPTIONAL } presence;

static shacl_status fail_form(const key_builder *builder, const json_node *at, const char *key,
                              const char *flaw) {
  return task_fail_at(builder->task, SHACL_BAD_RDF, (place){builder->file, at->at.line, at->at.column},
                      "this is not a JSON report of libshacl: \"%s\" %s", key, flaw);
}

/* An optional member that is null or missing gives an empty node. */
static shacl_status get(const key_builder *builder, const json_node *object, const char *key, json_kind kind,
                        presence presence, const json_node **out) {
  static const json_node nothing = {.kind = JSON_NULL, .text.bytes = ""};
  const json_node *member = json_member(object, key);
  *out = member && member->kind == kind ? member : &nothing;
  if (*out == member || (presence == OPTIONAL && (!member || member->kind == JSON_NULL))) return SHACL_OK;
  if (!member) return fail_form(builder, object, key, "is missing here");
  return fail_form(builder, member, key,
                   kind == JSON_STRING  ? "should be a string"
                   : kind == JSON_ARRAY ? "should be an array"
                                        : "should be an object");
}

static shacl_status get_text(const key_builder *builder, const json_node *object, const char *key,
                             presence presence, span *out) {
  const json_node *member = NULL;
  TRY(get(builder, object, key, JSON_STRING, presence, &member));
  *out = member->text;
  return SHACL_OK;
}

/* Takes an IRI, or a path with IRIs in angle brackets. */
static shacl_status mix_iris(const key_builder *builder, const json_node *object, const char *key,
                             presence presence, uint64_t *hash) {
  span rest;
  TRY(get_text(builder, object, key, presence, &rest));
  for (size_t length = 0;; rest = (span){rest.bytes + length + 1, rest.length - length - 1}) {
    length = strcspn(rest.bytes, "<>");
    *hash = hash_with_iri(*hash, (span){rest.bytes, length});
    if (length == rest.length) return SHACL_OK;
  }
}

/* A language tag keeps the case of its first use in the data. */
static shacl_status mix_literal(const key_builder *builder, const json_node *literal, span lexical,
                                uint64_t *hash) {
  span language;
  *hash = hash_with_text(*hash, lexical);
  TRY(get_text(builder, literal, "xml:lang", OPTIONAL, &language));
  for (size_t i = 0; i < language.length; ++i)
    *hash = hash_pair(*hash, (uint8_t)ascii_lower(language.bytes[i]));
  TRY(mix_iris(builder, literal, "its:dir", OPTIONAL, hash));
  return mix_iris(builder, literal, "datatype", OPTIONAL, hash);
}

/* `left_out` may be NULL. It is given what the hash leaves out: labels, and whole file: IRIs. */
static shacl_status mix_term(const key_builder *builder, const json_node *object, const char *key,
                             presence presence, uint64_t *hash, key_builder *left_out) {
  const json_node *term = NULL;
  span type = span_of("");
  TRY(get(builder, object, key, JSON_OBJECT, presence, &term));
  if (term->kind != JSON_NULL) TRY(get_text(builder, term, "type", REQUIRED, &type));
  *hash = hash_with_text(*hash, type);
  if (term->kind == JSON_NULL) return SHACL_OK;
  if (span_equals(type, span_of("triple"))) {
    TRY(get(builder, term, "value", JSON_OBJECT, REQUIRED, &term));
    TRY(mix_term(builder, term, "subject", REQUIRED, hash, left_out));
    TRY(mix_term(builder, term, "predicate", REQUIRED, hash, left_out));
    return mix_term(builder, term, "object", REQUIRED, hash, left_out);
  }
  span value;
  TRY(get_text(builder, term, "value", REQUIRED, &value));
  if (span_equals(type, span_of("literal"))) return mix_literal(builder, term, value, hash);
  if (span_equals(type, span_of("bnode"))) {
    if (left_out) left_out->key.labels = hash_with_text(left_out->key.labels, value);
    return SHACL_OK;
  }
  if (!span_equals(type, span_of("uri")))
    return fail_form(builder, term, "type", "should be uri, bnode, literal or triple");
  *hash = hash_with_iri(*hash, value);
  if (left_out && file_iri_start(value) > 0)
    text_add_span(&left_out->file_iris, (span){value.bytes, strlen(value.bytes) + 1});
  return SHACL_OK;
}

static shacl_status mix_kind(const key_builder *builder, const json_node *result, uint64_t *hash,
                             key_builder *left_out) {
  TRY(mix_term(builder, result, "focusNode", REQUIRED, hash, left_out));
  if (left_out) left_out->key.has_blank_focus = left_out->key.labels != 0;
  TRY(mix_iris(builder, result, "path", OPTIONAL, hash));
  TRY(mix_term(builder, result, "value", OPTIONAL, hash, left_out));
  TRY(mix_iris(builder, result, "component", REQUIRED, hash));
  TRY(mix_iris(builder, result, "severity", REQUIRED, hash));
  TRY(mix_term(builder, result, "shape", REQUIRED, hash, NULL));
  TRY(mix_term(builder, result, "namedShape", OPTIONAL, hash, NULL));
  return mix_term(builder, result, "constraint", OPTIONAL, hash, NULL);
}

static shacl_status read_causes(key_builder *builder, const json_node *result) {
  const json_node *details = NULL;
  TRY(get(builder, result, "details", JSON_ARRAY, OPTIONAL, &details));
  for (const json_node *cause = details->first; cause; cause = cause->next) {
    uint64_t hash = 0;
    TRY(mix_kind(builder, cause, &hash, NULL));
    TRY(VEC_PUSH(builder->task->heap, &builder->causes, hash));
    TRY(read_causes(builder, cause));
  }
  return SHACL_OK;
}

static shacl_status read_messages(key_builder *builder, const json_node *result) {
  const json_node *list = NULL;
  TRY(get(builder, result, "messages", JSON_ARRAY, OPTIONAL, &list));
  for (const json_node *message = list->first; message; message = message->next) {
    span words;
    TRY(get_text(builder, message, "value", REQUIRED, &words));
    builder->key.wording += hash_span(words);
    if (*words.bytes) text_add_span(&builder->messages, (span){words.bytes, strlen(words.bytes) + 1});
  }
  TRY(get(builder, result, "annotations", JSON_ARRAY, OPTIONAL, &list));
  for (const json_node *annotation = list->first; annotation; annotation = annotation->next) {
    uint64_t hash = 0;
    TRY(mix_iris(builder, annotation, "property", REQUIRED, &hash));
    TRY(mix_term(builder, annotation, "value", REQUIRED, &hash, NULL));
    builder->key.annotations += hash;
  }
  return text_status(&builder->messages);
}

uint64_t hash_of_part(span name) {
  return name.length == 0 || span_starts_with(name, span_of("_:")) ? 0 : hash_span(name);
}

/* The start of an absolute path differs between checkouts. */
static uint64_t hash_of_input(span name) {
  while (span_starts_with(name, span_of("./"))) name = (span){name.bytes + 2, name.length - 2};
  const bool is_absolute = *name.bytes == '/' || file_iri_start(name) > 0;
  return hash_of_part(is_absolute ? span_of(strrchr(name.bytes, '/') + 1) : name);
}

static shacl_status read_whereabouts(key_builder *builder, const json_node *result) {
  const json_node *blank = NULL, *location = NULL;
  span part, file, owner, content;
  TRY(get_text(builder, result, "part", OPTIONAL, &part));
  TRY(get(builder, result, "location", JSON_OBJECT, OPTIONAL, &location));
  TRY(get_text(builder, location, "file", OPTIONAL, &file));
  TRY(get(builder, result, "fingerprints", JSON_OBJECT, OPTIONAL, &blank));
  TRY(get_text(builder, blank, "owner", OPTIONAL, &owner));
  TRY(get_text(builder, blank, "content", OPTIONAL, &content));
  builder->key.part = hash_of_part(part);
  builder->key.input = hash_of_input(part.length > 0 ? part : file);
  builder->key.owner = owner.length > 0 ? hash_span(owner) : 0;
  builder->key.content = content.length > 0 ? hash_span(content) : 0;
  return SHACL_OK;
}

static int compare_hashes(const void *left, const void *right) {
  const uint64_t one = *(const uint64_t *)left, other = *(const uint64_t *)right;
  return (one > other) - (one < other);
}

static shacl_status add_key(key_builder *builder, shacl_baseline *baseline, const json_node *result) {
  result_key *key = &builder->key;
  TRY(mix_kind(builder, result, &key->kind, builder));
  TRY(text_status(&builder->file_iris));
  TRY(read_whereabouts(builder, result));
  TRY(read_messages(builder, result));
  TRY(read_causes(builder, result));
  key->messages = arena_text(&baseline->arena, text_string(&builder->messages), builder->messages.length);
  key->file_iris.length = builder->file_iris.length;
  key->file_iris.bytes = key->file_iris.length > 0
                             ? arena_text(&baseline->arena, builder->file_iris.bytes, key->file_iris.length)
                             : "";
  if (!key->messages || !key->file_iris.bytes) return SHACL_NO_MEMORY;
  if (builder->causes.count > 0) {
    qsort(builder->causes.items, builder->causes.count, sizeof(uint64_t), compare_hashes);
    key->causes =
        arena_copy(&baseline->arena, builder->causes.items, builder->causes.count, sizeof(uint64_t));
    key->cause_count = (uint32_t)builder->causes.count;
    if (!key->causes) return SHACL_NO_MEMORY;
  }
  return baseline->keys.count < NOT_FOUND ? VEC_PUSH(&baseline->heap, &baseline->keys, *key)
                                          : SHACL_NO_MEMORY;
}

shacl_status baseline_add_result(task *task, shacl_baseline *baseline, const char *file,
                                 const json_node *result) {
  key_builder builder = {task, file, .messages.heap = task->heap, .file_iris.heap = task->heap};
  const shacl_status status = add_key(&builder, baseline, result);
  VEC_FREE(&builder.causes);
  text_free(&builder.messages);
  text_free(&builder.file_iris);
  return status;
}
