#include "report/validation/sarif_places.h"

#include "io/load/bundles.h"
#include "rdf/characters.h"

#include <inttypes.h>

static bool has_name(place where) {
  return where.file && *where.file;
}

/* Inputs that are no files go by names such as "<stdin>", "builtin:time" and "librdf:sqlite:data.db". */
bool is_in_file(place where) {
  return has_name(where) && where.file[0] != '<' &&
         !span_starts_with(span_of(where.file), span_of(BUILTIN_SCHEME)) &&
         !span_starts_with(span_of(where.file), span_of("librdf:"));
}

static place first_document(const store *store) {
  for (size_t i = 0; i < store->sources.count; ++i) {
    const place start = {store->sources.items[i].name};
    if (store->sources.items[i].kind == SOURCE_DOCUMENT && has_name(start)) return start;
  }
  return (place){"<input>"};
}

place place_for_review(locator *locator, const shacl_result *result) {
  const place where = locate_result(locator, result);
  if (is_in_file(where)) return where;
  if (is_in_file(result->source->shape_place)) return result->source->shape_place;
  if (has_name(where)) return where;
  return where.line > 0 ? (place){"<input>", where.line} : first_document(result->report->store);
}

static bool is_unreserved(char c) {
  return is_ascii_letter(c) || is_ascii_digit(c) || strchr("-._~/", c);
}

/* A colon is escaped too, as GitHub refuses every scheme but "file". */
void add_physical_location(text *out, place where) {
  const char *path = where.file;
  while (path[0] == '.' && path[1] == '/') path += 1 + strspn(path + 1, "/");
  if (!*path) path = ".";
  text_add(out, "\"physicalLocation\":{\"artifactLocation\":{\"uri\":\"");
  if (*path == '/') text_add(out, "file://");
  for (; *path; ++path) {
    if (is_unreserved(*path)) {
      text_add_char(out, *path);
    } else {
      text_format(out, "%%%02X", (unsigned)(uint8_t)*path);
    }
  }
  text_format(out, "\"},\"region\":{\"startLine\":%" PRIu32 "}}", where.line > 0 ? where.line : 1);
}
