/* serd splits references into their parts. Its own resolution, like Raptor's, mistreats dot segments, so the
 * parts are joined here as RFC 3986 section 5.2 says. */
#include "io/iri.h"

#include <limits.h>
#include <serd/serd.h>
#include <unistd.h>
#include <utf8proc.h>

static bool is_letter(char c) {
  return ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z';
}

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool iri_is_absolute(span iri) {
  for (size_t i = 0; i < iri.length; ++i) {
    const char c = iri.bytes[i];
    if (is_letter(c)) continue;
    if (i == 0 || !(is_digit(c) || c == '+' || c == '-' || c == '.')) return i > 0 && c == ':';
  }
  return false;
}

static span span_of_part(SerdChunk part) {
  return (span){(const char *)part.buf, part.len};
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

static void add_path(text *out, const SerdURI *base, const SerdURI *reference) {
  const size_t from = out->length;
  if (!reference->authority.buf && reference->path.buf[0] != '/') {
    span folder = span_of_part(base->path);
    while (folder.length > 0 && folder.bytes[folder.length - 1] != '/') --folder.length;
    text_add_span(out, base->authority.buf && folder.length == 0 ? span_of("/") : folder);
  }
  text_add_span(out, span_of_part(reference->path));
  remove_dot_segments(out, from);
}

static void add_part(text *out, const char *mark, SerdChunk part) {
  if (!part.buf) return;
  text_add(out, mark);
  text_add_span(out, span_of_part(part));
}

static void join(text *out, const SerdURI *base, const SerdURI *reference) {
  text_add_span(out, span_of_part(base->scheme));
  if (base->scheme.buf) text_add_char(out, ':');
  add_part(out, "//", reference->authority.buf ? reference->authority : base->authority);
  const bool keeps_path = !reference->authority.buf && reference->path.len == 0;
  if (keeps_path) {
    text_add_span(out, span_of_part(base->path));
  } else if (reference->path.len > 0) {
    add_path(out, base, reference);
  }
  add_part(out, "?", keeps_path && !reference->query.buf ? base->query : reference->query);
}

/* Gives serd what it splits rightly: no fragment, and no colon that it could take for the end of a scheme. */
static span add_for_serd(text *copies, span iri) {
  const char *hash = iri.length > 0 ? memchr(iri.bytes, '#', iri.length) : NULL;
  const size_t length = hash ? (size_t)(hash - iri.bytes) : iri.length;
  if (length > 0 && is_letter(iri.bytes[0]) && !iri_is_absolute(iri)) text_add(copies, "./");
  text_add_span(copies, (span){iri.bytes, length});
  text_add_char(copies, '\0');
  return (span){hash, iri.length - length};
}

void iri_resolve(text *out, span base, span reference) {
  if (base.length == 0 || iri_is_absolute(reference)) {
    text_add_span(out, reference);
    return;
  }
  text copies = {.heap = out->heap};
  (void)add_for_serd(&copies, base);
  const size_t reference_at = copies.length;
  const span fragment = add_for_serd(&copies, reference);
  if (copies.failed) {
    out->failed = true;
  } else {
    SerdURI base_parts;
    SerdURI reference_parts;
    (void)serd_uri_parse((const uint8_t *)copies.bytes, &base_parts);
    (void)serd_uri_parse((const uint8_t *)copies.bytes + reference_at, &reference_parts);
    join(out, &base_parts, &reference_parts);
    text_add_span(out, fragment);
  }
  text_free(&copies);
}

static void add_escaped_path(text *out, span path) {
  for (size_t at = 0; at < path.length;) {
    const char c = path.bytes[at];
    int32_t code = 0;
    const utf8proc_ssize_t width =
        utf8proc_iterate((const uint8_t *)path.bytes + at, (utf8proc_ssize_t)(path.length - at), &code);
    if (width > 0 && (code > 0xA0 || is_letter(c) || is_digit(c) || strchr("/-._~!$&'()*+,;=:@", c))) {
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

static int hex_value(char c) {
  const char lower = ascii_lower(c);
  return is_digit(c) ? c - '0' : lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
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
    if (c == '%' && iri.length - i > 2 && hex_value(iri.bytes[i + 1]) >= 0 &&
        hex_value(iri.bytes[i + 2]) >= 0) {
      c = (char)(hex_value(iri.bytes[i + 1]) * 16 + hex_value(iri.bytes[i + 2]));
      i += 2;
    }
    if (c == '\0') return false;
    text_add_char(out, c);
  }
  return true;
}
