/* Raptor's resolution mistreats dot segments, so references are resolved here, by RFC 3986 section 5.2. */
#include "io/iri.h"

#include "rdf/characters.h"

#include <limits.h>
#include <unistd.h>
#include <utf8proc.h>

bool iri_is_absolute(span iri) {
  for (size_t i = 0; i < iri.length; ++i) {
    const char c = iri.bytes[i];
    if (is_ascii_letter(c)) continue;
    if (i == 0 || !(is_ascii_digit(c) || c == '+' || c == '-' || c == '.')) return i > 0 && c == ':';
  }
  return false;
}

/* Of a part that is absent, the bytes are NULL. Each has its marks, such as the "//" of the authority. */
typedef struct {
  span scheme, authority, path, query, fragment;
} iri_parts;

/* Cuts off what comes before the first of `stops`, though at least `least` bytes. */
static span take_part(span *rest, size_t least, const char *stops) {
  size_t length = least;
  while (length < rest->length && (rest->bytes[length] == '\0' || !strchr(stops, rest->bytes[length])))
    ++length;
  const span part = {rest->bytes, length};
  *rest = (span){rest->bytes + length, rest->length - length};
  return part;
}

static iri_parts split(span iri) {
  iri_parts parts = {0};
  if (iri_is_absolute(iri)) {
    parts.scheme = take_part(&iri, 0, ":");
    ++parts.scheme.length;
    iri = (span){iri.bytes + 1, iri.length - 1};
  }
  if (span_starts_with(iri, span_of("//"))) parts.authority = take_part(&iri, 2, "/?#");
  parts.path = take_part(&iri, 0, "?#");
  if (span_starts_with(iri, span_of("?"))) parts.query = take_part(&iri, 1, "#");
  parts.fragment = iri;
  return parts;
}

/* Section 5.2.4, on the path that starts at `from` and ends the text. */
static void remove_dot_segments(text *out, size_t from) {
  if (out->failed || out->length == from) return;
  char *path = out->bytes + from;
  const size_t length = out->length - from;
  const size_t root = path[0] == '/';
  size_t kept = root;
  for (size_t at = root; at < length;) {
    const char *slash = memchr(path + at, '/', length - at);
    const span segment = {path + at, slash ? (size_t)(slash - path) - at : length - at};
    const size_t width = segment.length + (slash != NULL);
    if (span_equals(segment, span_of(".."))) {
      if (kept > root) --kept;
      while (kept > root && path[kept - 1] != '/') --kept;
    } else if (!span_equals(segment, span_of("."))) {
      memmove(path + kept, path + at, width);
      kept += width;
    }
    at += width;
  }
  text_truncate(out, from + kept);
}

static void add_path(text *out, const iri_parts *base, const iri_parts *reference) {
  const size_t from = out->length;
  if (!reference->authority.bytes && reference->path.bytes[0] != '/') {
    span folder = base->path;
    while (folder.length > 0 && folder.bytes[folder.length - 1] != '/') --folder.length;
    text_add_span(out, base->authority.bytes && folder.length == 0 ? span_of("/") : folder);
  }
  text_add_span(out, reference->path);
  remove_dot_segments(out, from);
}

void iri_resolve(text *out, span base, span reference) {
  if (base.length == 0 || iri_is_absolute(reference)) {
    text_add_span(out, reference);
    return;
  }
  const iri_parts known = split(base);
  const iri_parts given = split(reference.length > 0 ? reference : span_of(""));
  text_add_span(out, known.scheme);
  text_add_span(out, given.authority.bytes ? given.authority : known.authority);
  const bool keeps_path = !given.authority.bytes && given.path.length == 0;
  if (keeps_path) {
    text_add_span(out, known.path);
  } else if (given.path.length > 0) {
    add_path(out, &known, &given);
  }
  text_add_span(out, keeps_path && !given.query.bytes ? known.query : given.query);
  text_add_span(out, given.fragment);
}

static void add_escaped_path(text *out, span path) {
  for (size_t at = 0; at < path.length;) {
    const char c = path.bytes[at];
    int32_t code = 0;
    const utf8proc_ssize_t width =
        utf8proc_iterate((const uint8_t *)path.bytes + at, (utf8proc_ssize_t)(path.length - at), &code);
    if (width > 0 &&
        (code > 0xA0 || is_ascii_letter(c) || is_ascii_digit(c) || strchr("/-._~!$&'()*+,;=:@", c))) {
      text_add_span(out, (span){path.bytes + at, (size_t)width});
      at += (size_t)width;
    } else {
      text_format(out, "%%%02X", (unsigned)(uint8_t)c);
      ++at;
    }
  }
}

void iri_of_path(text *out, const char *path) {
  text_add(out, "file://");
  const size_t from = out->length;
  if (path[0] != '/') {
    char folder[PATH_MAX];
    if (getcwd(folder, sizeof folder) && folder[1] != '\0') add_escaped_path(out, span_of(folder));
    text_add_char(out, '/');
  }
  add_escaped_path(out, span_of(path));
  remove_dot_segments(out, from);
}

static bool skip_caseless(span *rest, const char *start) {
  const size_t length = strlen(start);
  if (rest->length < length || !span_equals_caseless((span){rest->bytes, length}, span_of(start)))
    return false;
  *rest = (span){rest->bytes + length, rest->length - length};
  return true;
}

bool iri_to_path(text *out, span iri) {
  if (!skip_caseless(&iri, "file:")) return false;
  if (skip_caseless(&iri, "//")) (void)skip_caseless(&iri, "localhost");
  if (iri.length == 0 || iri.bytes[0] != '/') return false;
  for (size_t i = 0; i < iri.length && iri.bytes[i] != '#' && iri.bytes[i] != '?'; ++i) {
    char c = iri.bytes[i];
    if (c == '%' && iri.length - i > 2 && hex_digit_value(iri.bytes[i + 1]) >= 0 &&
        hex_digit_value(iri.bytes[i + 2]) >= 0) {
      c = (char)(hex_digit_value(iri.bytes[i + 1]) * 16 + hex_digit_value(iri.bytes[i + 2]));
      i += 2;
    }
    if (c == '\0') return false;
    text_add_char(out, c);
  }
  return true;
}
