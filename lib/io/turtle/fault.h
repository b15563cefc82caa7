/* Recording a fault in a text of the Turtle family, on any thread, and reporting it on the caller's.
 * The functions that record one return false, for a parser to pass on. */
#ifndef IO_TURTLE_FAULT_H
#define IO_TURTLE_FAULT_H

#include "io/turtle/lexer.h"

bool turtle_fail(turtle_lexer *lexer, const char *at, const char *format, ...) PRINTF_LIKE(3);
/* The last token is not what the grammar allows there. */
bool turtle_fail_expecting(turtle_lexer *lexer, const char *expected);
/* The last token opens one bracket too many. */
bool turtle_fail_nesting(turtle_lexer *lexer);

/* Fails with the fault, whose place has been filled in. */
shacl_status turtle_report_fault(task *task, const syntax_fault *fault);

#endif
