/* Messages about JSON-LD. In each, "%s" stands for a word of the document, which is quoted and cut short. */
#ifndef IO_JSONLD_MESSAGES_H
#define IO_JSONLD_MESSAGES_H

#include "base/task.h"

void jsonld_add_message(text *out, const char *message, span word);

/* `code` is the specification's name for the error. */
MUST_CHECK shacl_status jsonld_fail(task *task, place where, const char *code, const char *message,
                                    span word);

#endif
