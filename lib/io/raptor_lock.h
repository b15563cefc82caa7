/* Opening and freeing a Raptor world set up and tear down libxml2 for the whole process. So the library does
 * either, and parses XML through Raptor, only while it holds this lock. A thread may take it repeatedly. */
#ifndef IO_RAPTOR_LOCK_H
#define IO_RAPTOR_LOCK_H

#include <raptor2.h>

void lock_raptor(void);
void unlock_raptor(void);

/* Before a world is opened: keeps it from setting up the network, and from touching the host's XML handlers.
 */
void configure_raptor(raptor_world *world);

#endif
