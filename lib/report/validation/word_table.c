#include "report/validation/word_table.h"

span word_table_word(const word_table *table, size_t number) {
  const size_t start = number > 0 ? table->ends.items[number - 1] : 0;
  return (span){text_string(&table->bytes) + start, table->ends.items[number] - start};
}

uint32_t word_table_number(word_table *table, span word) {
  heap *heap = table->bytes.heap;
  table->bytes.failed |= hash_reserve(heap, &table->numbers, 1) != SHACL_OK;
  if (table->bytes.failed) return 0;
  const uint32_t hash = (uint32_t)hash_span(word);
  hash_bucket *bucket = hash_first(&table->numbers, hash);
  for (; bucket->id != 0; bucket = hash_next(&table->numbers, bucket)) {
    if (span_equals(word_table_word(table, bucket->id - 1), word)) return bucket->id - 1;
  }
  text_add_span(&table->bytes, word);
  table->bytes.failed |= VEC_PUSH(heap, &table->ends, table->bytes.length) != SHACL_OK;
  if (table->bytes.failed) return 0;
  hash_fill(&table->numbers, bucket, hash, (uint32_t)table->ends.count);
  return bucket->id - 1;
}

void word_table_clear(word_table *table) {
  text_truncate(&table->bytes, 0);
  table->ends.count = 0;
  hash_clear(&table->numbers);
}

void word_table_free(word_table *table) {
  text_free(&table->bytes);
  VEC_FREE(&table->ends);
  hash_free(&table->numbers);
}
