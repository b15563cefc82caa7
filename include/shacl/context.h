/* How calls do their work: limits, threads, the pattern matcher, JSON-LD contexts, warnings and cancellation.
 */
#ifndef SHACL_CONTEXT_H
#define SHACL_CONTEXT_H

#include <shacl/common.h>

/** Every struct of options names a context; NULL stands for the defaults. Configure it before use, and keep
 * it until the calls that use it have returned. Calls on several threads may share one. */
typedef struct shacl_context shacl_context;

SHACL_API shacl_status shacl_context_new(shacl_context **out);
SHACL_API void shacl_context_free(shacl_context *context);

typedef enum {
  SHACL_MAX_TRIPLES = 0,          /**< Triples that rules may infer. */
  SHACL_MAX_PASSES = 1,           /**< Passes over the rules. */
  SHACL_MAX_INVENTING_PASSES = 2, /**< Passes that make new nodes or values: only they can go on for ever. */
  SHACL_MAX_MEMORY = 3,           /**< Bytes held for a call, its input graphs included. */
  SHACL_MAX_MILLISECONDS = 4,     /**< Elapsed time of a call. */
  SHACL_MAX_NESTING = 5,          /**< Depth of brackets in any syntax, of paths and of function calls. */
  SHACL_MAX_REGEX_STEPS = 6,      /**< Backtracking in one match. */
  SHACL_MAX_DIGITS = 7,           /**< Digits in a computed integer or decimal. */
  SHACL_MAX_INFLATED_BYTES = 8    /**< Size of one input after decompression. */
} shacl_limit;

#define SHACL_UNLIMITED UINT64_MAX

/** Zero selects the default. */
SHACL_API shacl_status shacl_context_set_limit(shacl_context *context, shacl_limit limit, uint64_t value);
/** The value in force, or 0 for a limit that this version does not know. context may be NULL. */
SHACL_API uint64_t shacl_context_limit(const shacl_context *context, shacl_limit limit);
/** Makes SHACL_MAX_MILLISECONDS count from now for all later calls together, instead of for each anew. */
SHACL_API void shacl_context_start_clock(shacl_context *context);

/** Zero selects the number of processors that the process may use. The count never changes a result. */
SHACL_API void shacl_context_set_threads(shacl_context *context, uint32_t threads);
/** The most threads that a call would use. context may be NULL. */
SHACL_API uint32_t shacl_context_threads(const shacl_context *context);

/** Who matches graph patterns. The answers are the same. */
typedef enum { SHACL_ENGINE_DEFAULT = 0, SHACL_ENGINE_NATIVE = 1, SHACL_ENGINE_RASQAL = 2 } shacl_engine;

SHACL_API shacl_status shacl_context_set_engine(shacl_context *context, shacl_engine engine);

/* JSON-LD names its contexts by URL, and the network is never used. These functions say where copies are, and
 * copy their arguments. A load fails with SHACL_UNSUPPORTED if it needs one that it cannot find. Loads that
 * share a shacl_context process each JSON-LD context once for each thread, and again if its file changes. */

/** The file stands for `url`, and is read when a document names that. It replaces any earlier copy. */
SHACL_API shacl_status shacl_context_add_jsonld_file(shacl_context *context, const char *url,
                                                     const char *path);
SHACL_API shacl_status shacl_context_add_jsonld_memory(shacl_context *context, const char *url,
                                                       const void *bytes, size_t length);
/** An XML catalog (named catalog*.xml), or a folder or file in which to look for a name like the URL's end.
 */
SHACL_API shacl_status shacl_context_add_jsonld_path(shacl_context *context, const char *path);
/** Forgets what those three added. */
SHACL_API void shacl_context_clear_jsonld(shacl_context *context);

/** Called on the calling thread, once for each distinct warning of a call. `warning` is lent for the moment.
 */
typedef void shacl_warning_fn(void *user, const shacl_error *warning);

/** Without a handler, warnings are dropped. */
SHACL_API void shacl_context_on_warning(shacl_context *context, shacl_warning_fn *handler, void *user);
/** With `fold`, the handler gets a call's warnings when that call ends, and three or more of one kind as one
 * warning that counts them. Reports still list each. */
SHACL_API void shacl_context_fold_warnings(shacl_context *context, bool fold);

/** Called on the calling thread about ten times a second while a call is busy. `phase` is a word such as
 * "reading", "inferring" or "validating"; `total` is 0 where it is not known. */
typedef void shacl_progress_fn(void *user, const char *phase, uint64_t done, uint64_t total);

SHACL_API void shacl_context_on_progress(shacl_context *context, shacl_progress_fn *handler, void *user);

/** Called just before the progress handler, if there is one, for as long as a shape, rule or query has taken
 * most of a thread's time for two seconds or more. `name`, such as "ex:Person (shapes.ttl:8)", holds no
 * control character. */
typedef void shacl_slow_fn(void *user, const char *name);

SHACL_API void shacl_context_on_slow(shacl_context *context, shacl_slow_fn *handler, void *user);

/** Called on the calling thread before a load reads a file or lists a folder: also for imports, catalogs and
 * JSON-LD contexts, and for an import that is not there. So it tells you what to watch for changes. */
typedef void shacl_file_fn(void *user, const char *path);

SHACL_API void shacl_context_on_file(shacl_context *context, shacl_file_fn *handler, void *user);

/** Ends running and later calls with SHACL_CANCELLED. Safe from any thread and from a signal handler. */
SHACL_API void shacl_context_cancel(shacl_context *context);
/** Withdraws a cancellation, so that the context can be used again. */
SHACL_API void shacl_context_resume(shacl_context *context);

#endif
