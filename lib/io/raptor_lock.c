#include "io/raptor_lock.h"

#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

void lock_raptor(void) {
  (void)pthread_mutex_lock(&lock);
}

void unlock_raptor(void) {
  (void)pthread_mutex_unlock(&lock);
}

void configure_raptor(raptor_world *world) {
  (void)raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_URI_INTERNING, 0);
  (void)raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_WWW_SKIP_INIT_FINISH, 1);
  (void)raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_LIBXML_GENERIC_ERROR_SAVE, 0);
  (void)raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_LIBXML_STRUCTURED_ERROR_SAVE, 0);
}
