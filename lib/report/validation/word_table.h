/* Numbers for pieces of text, from 0 in the order in which they are first seen. */
#ifndef REPORT_VALIDATION_WORD_TABLE_H
#define REPORT_VALIDATION_WORD_TABLE_H

#include "base/hash.h"
#include "base/vec.h"

/* Start one as `(word_table){.bytes = {.heap = heap}}`. Like a text, it remembers a failure. */
typedef struct {
  text bytes;
  VEC(size_t) ends;
  hash_table numbers;
} word_table;

/* The word was new if `ends.count` has grown. */
uint32_t word_table_number(word_table *table, span word);
/* Lent until the next word is added. */
span word_table_word(const word_table *table, size_t number);
void word_table_clear(word_table *table);
void word_table_free(word_table *table);

#endif
