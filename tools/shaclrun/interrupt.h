/* Ctrl-C and its kin cancel the run, so that unfinished files are removed before the process ends. */
#ifndef SHACLRUN_INTERRUPT_H
#define SHACLRUN_INTERRUPT_H

#include <shacl/context.h>

void catch_interrupts(shacl_context *context);
bool was_interrupted(void);
/* Lets go of the context. After an interrupt, ends the process by that signal, as a calling shell expects. */
void release_interrupts(void);

#endif
