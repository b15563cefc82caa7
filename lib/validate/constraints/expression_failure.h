#ifndef VALIDATE_CONSTRAINTS_EXPRESSION_FAILURE_H
#define VALIDATE_CONSTRAINTS_EXPRESSION_FAILURE_H

#include "validate/checker.h"

/* Ends the run with the message of a FUNCTION_FAIL. */
shacl_status fail_expression(const checker *checker, const function *called, const term *arguments,
                             size_t count);

#endif
