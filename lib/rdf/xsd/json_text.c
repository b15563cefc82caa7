/* Jansson refuses some valid JSON: large numbers, deep nesting, and \u0000 in a name. */
#include "base/sort.h"
#include "rdf/characters.h"
#include "rdf/xsd/structured.h"

enum { FIRST_LOW_SURROGATE = 0xDC00, NO_CHARACTER = -1 };

/* In place of the number of an object's first name. */
#define IS_ARRAY UINT32_MAX

typedef struct {
  task *task;
  scanner in;
  bool valid;  /* so far */
  id_vec open; /* the arrays and objects, outermost first */
  text names;  /* those of the open objects, without their escapes */
  id_vec ends; /* of each of them */
  id_vec order;
} json_reader;

static bool take(scanner *in, char wanted) {
  while (in->at < in->end && is_xml_space(*in->at)) ++in->at;
  return scan_char(in, wanted);
}

static bool take_word(scanner *in, const char *word) {
  const bool found = span_starts_with((span){in->at, (size_t)(in->end - in->at)}, span_of(word));
  if (found) in->at += strlen(word);
  return found;
}

bool json_scan_number(scanner *in) {
  scan_char(in, '-');
  if (!scan_char(in, '0') && scan_digits(in).length == 0) return false;
  if (scan_char(in, '.') && scan_digits(in).length == 0) return false;
  if (!scan_char(in, 'e') && !scan_char(in, 'E')) return true;
  scan_sign(in);
  return scan_digits(in).length > 0;
}

static int32_t take_code_unit(scanner *in) {
  int32_t unit = 0;
  for (int i = 0; i < 4; ++i) {
    if (in->at == in->end || hex_digit_value(*in->at) < 0) return NO_CHARACTER;
    unit = unit * 16 + hex_digit_value(*in->at++);
  }
  return unit;
}

int32_t json_scan_escape(scanner *in) {
  static const char letters[] = "\"\\/bfnrt";
  static const char meanings[] = "\"\\/\b\f\n\r\t";
  for (size_t i = 0; letters[i]; ++i) {
    if (scan_char(in, letters[i])) return (uint8_t)meanings[i];
  }
  const int32_t unit = scan_char(in, 'u') ? take_code_unit(in) : NO_CHARACTER;
  if (unit < FIRST_SURROGATE || unit > LAST_SURROGATE) return unit;
  const int32_t low = unit < FIRST_LOW_SURROGATE && take_word(in, "\\u") ? take_code_unit(in) : NO_CHARACTER;
  if (low < FIRST_LOW_SURROGATE || low > LAST_SURROGATE) return NO_CHARACTER;
  return 0x10000 + (unit - FIRST_SURROGATE) * 0x400 + (low - FIRST_LOW_SURROGATE);
}

static bool is_noncharacter(int32_t c) {
  return (c >= 0xFDD0 && c <= 0xFDEF) || c % 0x10000 >= 0xFFFE;
}

/* After the opening quote. `out` may be NULL. */
static bool take_string(scanner *in, text *out) {
  while (in->at < in->end && *in->at != '"' && (uint8_t)*in->at >= ' ') {
    const int32_t c = scan_char(in, '\\') ? json_scan_escape(in) : scan_code_point(in);
    if (c == NO_CHARACTER || is_noncharacter(c)) return false;
    char bytes[4];
    if (out) text_add_span(out, (span){bytes, (size_t)(put_code_point(bytes, c) - bytes)});
  }
  return scan_char(in, '"');
}

static bool take_scalar(scanner *in) {
  if (take(in, '"')) return take_string(in, NULL);
  return take_word(in, "true") || take_word(in, "false") || take_word(in, "null") || json_scan_number(in);
}

static shacl_status read_name(json_reader *reader) {
  reader->valid =
      take(&reader->in, '"') && take_string(&reader->in, &reader->names) && take(&reader->in, ':');
  TRY(text_status(&reader->names));
  return VEC_PUSH(reader->task->heap, &reader->ends, (uint32_t)reader->names.length);
}

static uint32_t start_of_name(const json_reader *reader, uint32_t number) {
  return number > 0 ? reader->ends.items[number - 1] : 0;
}

static span name_of(const json_reader *reader, uint32_t number) {
  const uint32_t start = start_of_name(reader, number);
  return (span){text_string(&reader->names) + start, reader->ends.items[number] - start};
}

static int compare_names(void *context, uint32_t left, uint32_t right) {
  return span_compare(name_of(context, left), name_of(context, right));
}

static shacl_status close_object(json_reader *reader, uint32_t first) {
  id_vec *order = &reader->order;
  order->count = 0;
  for (uint32_t i = first; i < reader->ends.count; ++i) TRY(VEC_PUSH(reader->task->heap, order, i));
  TRY(sort_ids(reader->task->heap, order->items, order->count, compare_names, reader));
  for (size_t i = 1; i < order->count; ++i)
    reader->valid &= compare_names(reader, order->items[i - 1], order->items[i]) != 0;
  text_truncate(&reader->names, start_of_name(reader, first));
  reader->ends.count = first;
  return SHACL_OK;
}

/* Closes what ends after a value, and goes on to where the next value starts. */
static shacl_status read_after_value(json_reader *reader) {
  while (reader->valid && reader->open.count > 0) {
    const uint32_t first = reader->open.items[reader->open.count - 1];
    if (take(&reader->in, ',')) return first == IS_ARRAY ? SHACL_OK : read_name(reader);
    reader->valid = take(&reader->in, first == IS_ARRAY ? ']' : '}');
    --reader->open.count;
    if (first != IS_ARRAY) TRY(close_object(reader, first));
  }
  return SHACL_OK;
}

static shacl_status read_start_of_value(json_reader *reader) {
  scanner *in = &reader->in;
  heap *heap = reader->task->heap;
  if (take(in, '['))
    return take(in, ']') ? read_after_value(reader) : VEC_PUSH(heap, &reader->open, IS_ARRAY);
  if (!take(in, '{')) {
    reader->valid = take_scalar(in);
  } else if (!take(in, '}')) {
    TRY(VEC_PUSH(heap, &reader->open, (uint32_t)reader->ends.count));
    return read_name(reader);
  }
  return read_after_value(reader);
}

shacl_status json_text_is_valid(task *task, span json, bool *valid) {
  json_reader reader = {.task = task, .in = scanner_of(json), .valid = true, .names = {.heap = task->heap}};
  shacl_status status = SHACL_OK;
  do {
    status = read_start_of_value(&reader);
    if (status == SHACL_OK) status = task_tick(task);
  } while (status == SHACL_OK && reader.valid && reader.open.count > 0);
  *valid = reader.valid && !take(&reader.in, ',') && reader.in.at == reader.in.end;
  VEC_FREE(&reader.open);
  VEC_FREE(&reader.ends);
  VEC_FREE(&reader.order);
  text_free(&reader.names);
  return status;
}
