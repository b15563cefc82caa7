#include "shapes/template.h"

/* The brace, and the ? or $. */
enum { OPENING = 2 };

bool template_next_name(span *rest, span *name) {
  const char *const end = rest->bytes + rest->length;
  for (const char *at = rest->bytes; end - at > OPENING + 1; ++at) {
    if (at[0] != '{' || (at[1] != '?' && at[1] != '$')) continue;
    const char *close = at + OPENING;
    while (close < end && *close != '}' && *close != '{') ++close;
    if (close == end || *close != '}') continue;
    *name = (span){at + OPENING, (size_t)(close - at - OPENING)};
    *rest = (span){close + 1, (size_t)(end - close - 1)};
    return true;
  }
  return false;
}

bool template_fill(text *out, span template, template_value_fn *add_value, void *context) {
  bool is_complete = true;
  span name;
  for (const char *from = template.bytes; template_next_name(&template, &name); from = template.bytes) {
    const char *opening = name.bytes - OPENING;
    text_add_span(out, (span){from, (size_t)(opening - from)});
    if (add_value(out, context, name)) continue;
    text_add_span(out, (span){opening, (size_t)(template.bytes - opening)});
    is_complete = false;
  }
  text_add_span(out, template);
  return is_complete;
}
