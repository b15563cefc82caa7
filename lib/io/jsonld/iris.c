#include "io/jsonld/iris.h"

#include "io/iri.h"

bool jsonld_keeps_iri(span iri) {
  static const bool barred[UINT8_MAX + 1] = {
      ['<'] = true, ['>'] = true, ['"'] = true, ['{'] = true, ['}'] = true,
      ['|'] = true, ['^'] = true, ['`'] = true, ['\\'] = true};
  bool is_bad = false;
  for (size_t i = 0; i < iri.length; ++i)
    is_bad |= barred[(uint8_t)iri.bytes[i]] | ((uint8_t)iri.bytes[i] <= ' ');
  return !is_bad && iri_is_absolute(iri);
}

bool jsonld_keeps_property(span iri) {
  if (!jsonld_keeps_iri(iri)) return false;
  const char *hash = memchr(iri.bytes, '#', iri.length);
  return !hash || !memchr(hash + 1, '#', (size_t)(iri.bytes + iri.length - hash - 1));
}
