#include "report/baseline/relocation.h"

#include "report/baseline/baseline.h"
#include "report/baseline/fingerprints.h"

static span ending(span whole, size_t length) {
  return (span){whole.bytes + whole.length - length, length};
}

static shacl_status add_base(heap *heap, relocation *files, span base) {
  if (hash_set_has(&files->bases, hash_span(base))) return SHACL_OK;
  for (size_t i = 0; i < base.length; ++i) {
    if (base.bytes[i] == '/')
      TRY(hash_set_add(heap, &files->endings, hash_span(ending(base, base.length - i)), NULL));
  }
  return hash_set_add(heap, &files->bases, hash_span(base), NULL);
}

shacl_status relocation_add_files(heap *heap, relocation *files, const shacl_report *report) {
  for (size_t i = 0; i < report->parts.count; ++i) {
    if (report->parts.items[i].report) TRY(relocation_add_files(heap, files, report->parts.items[i].report));
  }
  for (size_t i = 0; i < report->store->sources.count; ++i) {
    const char *location = report->store->sources.items[i].location;
    const span file = span_of(location ? location : "");
    const size_t folder = file_iri_start(file);
    if (folder == 0) continue;
    TRY(add_base(heap, files, file));
    TRY(add_base(heap, files, (span){file.bytes, folder - 1}));
  }
  return SHACL_OK;
}

void relocation_free(relocation *files) {
  row_set_free(&files->bases);
  row_set_free(&files->endings);
}

/* Whether a base starts the IRI, and leaves at most `rest` bytes of it. */
static bool has_base(const relocation *files, span iri, size_t rest, size_t *length) {
  for (*length = iri.length; *length > 0 && iri.length - *length <= rest; --*length) {
    if ((*length == iri.length || strchr("/#?", iri.bytes[*length])) &&
        hash_set_has(&files->bases, hash_span((span){iri.bytes, *length})))
      return true;
  }
  return false;
}

/* What follows the base must be the same. And no other base may end more like the earlier one does, so that
 * <#me> of old/a.ttl is that of new/a.ttl, and that of new/b.ttl only if no file is called a.ttl any more. */
bool relocation_allows(const relocation *files, span earlier, span later) {
  size_t shared = 0, base = 0;
  while (shared < earlier.length && shared < later.length &&
         earlier.bytes[earlier.length - 1 - shared] == later.bytes[later.length - 1 - shared])
    ++shared;
  if (shared == earlier.length) return shared == later.length;
  if (!has_base(files, later, shared, &base)) return false;
  const span earlier_base = {earlier.bytes, earlier.length - (later.length - base)};
  size_t start = earlier.length - 1 - shared;
  while (start > 0 && earlier.bytes[start] != '/') --start;
  return !hash_set_has(&files->endings, hash_span(ending(earlier_base, earlier_base.length - start)));
}
