/* The array "words" of the HTML report, which must follow the results that refer to it by number.
 * Words get one number each until they fill the table. Then they are compressed and set aside, and the table
 * starts afresh, so a word of a very large report may be listed more than once. */
#ifndef REPORT_VALIDATION_PAGE_WORDS_H
#define REPORT_VALIDATION_PAGE_WORDS_H

#include "io/write/sink.h"
#include "report/validation/word_table.h"

#include <zlib.h>

/* Like a text, it remembers a failure. It must not move. */
typedef struct {
  task *task;
  size_t room; /* of the table, in bytes */
  shacl_status status;
  word_table recent;
  uint32_t first_recent; /* the number of the table's first word */
  word_table keys;
  id_vec key_numbers;
  z_stream deflater; /* in use once `first_recent` is not 0 */
  text packed, json, scratch;
} page_words;

void page_words_init(page_words *words, task *task, size_t room);
void page_words_free(page_words *words);

uint32_t page_words_number(page_words *words, span word);
/* For a word that results are grouped by: it keeps its first number. */
uint32_t page_words_key_number(page_words *words, span word);

/* Writes the items of the array. */
MUST_CHECK shacl_status page_words_write(page_words *words, shacl_sink *sink);

#endif
