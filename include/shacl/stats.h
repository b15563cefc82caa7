/* Where the time and the triples went. */
#ifndef SHACL_STATS_H
#define SHACL_STATS_H

#include <shacl/sink.h>

/** Sums over all the calls that report to it, from any thread. */
typedef struct shacl_stats shacl_stats;

enum {
  SHACL_STATS_PLANS = 1U << 0 /**< Also keep the plans by which each rule ran. */
};

SHACL_API shacl_status shacl_stats_new(uint64_t flags, shacl_stats **out);
SHACL_API void shacl_stats_free(shacl_stats *stats);

/** Calls with this context report to `stats`, which must outlive them. NULL ends that. */
SHACL_API void shacl_context_set_stats(shacl_context *context, shacl_stats *stats);

/** Formats: "text", "json". */
SHACL_API shacl_status shacl_stats_write(const shacl_stats *stats, shacl_sink *sink,
                                         const shacl_write_options *options, shacl_error **error);

#endif
