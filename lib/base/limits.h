/* Every limit, with the reason for its value. The table in docs/reference/limits.md must agree. */
#ifndef BASE_LIMITS_H
#define BASE_LIMITS_H

#include <shacl/context.h>

enum { LIMIT_COUNT = SHACL_MAX_INFLATED_BYTES + 1 };

/* Above the closure of a 9,000-node chain, yet a runaway rule gets there in seconds. */
#define DEFAULT_MAX_TRIPLES 50000000U
/* A pass that invents nothing is a step towards a fixpoint, so this only has to exceed the longest chain. */
#define DEFAULT_MAX_PASSES 10000000U
/* Enough to number the items of a long list, yet a counter gets there in seconds. */
#define DEFAULT_MAX_INVENTING_PASSES 1000000U
/* Unless that limit is set, such passes also share this many steps of work: a counter that rereads all that
 * it has made would take days to reach the limit. The first few are free, as rules that end make do with
 * them. */
#define DEFAULT_MAX_INVENTING_STEPS 100000000U
#define FREE_INVENTING_PASSES 100U
/* Of the memory available: the rest is left to the host, so that we stop before the kernel stops us. */
#define DEFAULT_MAX_MEMORY_PERCENT 75U
/* A day: only the caller knows how long is too long, but a forgotten job should end. */
#define DEFAULT_MAX_MILLISECONDS 86400000U
/* Real files nest about ten deep; this many levels of any of our recursions fit a 512 KB stack. */
#define DEFAULT_MAX_NESTING 128U
/* About a second of backtracking. */
#define DEFAULT_MAX_REGEX_STEPS 100000000U
/* Repeated squaring gets here in a few passes, and arithmetic at this size still takes microseconds. */
#define DEFAULT_MAX_DIGITS 10000U
/* Hundreds of millions of triples; a small file that inflates to more is a bomb. */
#define DEFAULT_MAX_INFLATED_BYTES ((uint64_t)16 << 30)

/* Fixed. Evaluation takes a stack frame or two for each pattern, operator or assignment on its way. */
#define MAX_QUERY_PARTS 1000U
/* Fixed. A path that names one sub-path many times over can unfold exponentially. */
#define MAX_PATH_PARTS 100000U
/* Fixed. Of brackets in a regular expression. With a count, each takes three of PCRE2's 250 levels. */
#define MAX_REGEX_DEPTH 60U
/* Fixed. A term's record keeps the id of its datatype in 29 bits. */
#define MAX_TERMS (1U << 29)
/* Fixed. Of triple terms inside each other. Each keeps the text of all those inside it. */
#define MAX_TRIPLE_TERM_DEPTH 128U
/* Fixed. An explanation follows nested shapes and functions this deep, which is more than anyone reads. */
#define MAX_CITED_DEPTH 16U
/* Fixed. Making an explanation smaller runs the rules once for each of its asserted triples. */
#define MAX_TRIPLES_TO_SHRINK 100U
/* Fixed. Such a run is given up when it infers this much. */
#define MAX_TRIAL_TRIPLES 100000U
/* Fixed. The causes under one result, at all levels together, and the levels: more than anyone reads. */
#define MAX_DETAILS 100U
#define MAX_DETAIL_DEPTH 8U
/* Fixed. A shape that refers to itself through a negation is tried along every way round the data's cycles,
 * which is exponential by nature. This many steps for one node take about a second. */
#define MAX_RECURSION_RETRIES 20000000U
/* Fixed. A node's results leave out the values that fail a recursive shape only by way of that node. Finding
 * out can take quadratic time, so after this many steps, a second or two, they are listed, with a warning. */
#define MAX_RECHECKS 10000000U
#define MAX_RECHECKS_PER_PAIR 32U
/* Fixed. Trees of JSON are walked by recursion, in frames so small that this many fit any thread's stack. */
#define MAX_JSON_DEPTH 2000U
/* Fixed. Published JSON-LD contexts name each other two or three deep; more than this is a circle. */
#define MAX_REMOTE_CONTEXT_DEPTH 32U
/* Fixed. Terms and contexts that one context may draw in. The largest published ones have some thousands, but
 * a few small files that each name the next twice can make billions. */
#define MAX_CONTEXT_STEPS 200000U
/* Fixed. Contexts that hold at once. The search for a new key looks in each. */
#define MAX_CONTEXT_LAYERS 10000U
/* Fixed. Processed contexts are let go beyond this, which is dozens of the largest published ones. */
#define MAX_CACHED_CONTEXT_BYTES ((size_t)32 << 20)
/* Fixed. More workers than this only contend. */
#define MAX_THREADS 64U

#endif
