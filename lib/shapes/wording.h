/* Compiles what a shapes graph says about how to explain its rules: libshacl:sentence, libshacl:timeline and
 * libshacl:nodeName. They change no verdict, so a fault in one is only a warning. */
#ifndef SHAPES_WORDING_H
#define SHAPES_WORDING_H

#include "shapes/compiler.h"

/* Once the rule has its query. */
MUST_CHECK shacl_status compile_wording(compiler *compiler, rule *made);
MUST_CHECK shacl_status check_node_names(compiler *compiler);

#endif
