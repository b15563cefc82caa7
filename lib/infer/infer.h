/* Runs a shapes graph's rules to a fixpoint. */
#ifndef INFER_INFER_H
#define INFER_INFER_H

#include "base/stats.h"
#include "validate/run.h"

/* Adds what the rules infer to the run's store. After a failure the store holds only a part of that. */
MUST_CHECK shacl_status infer_run(run *run);

/* The same with some of the rules, given as rule_bits (schedule.h). For each batch that it adds after the
 * first, `authors` gets the position of its rule, or NOT_FOUND where triples were retracted. */
MUST_CHECK shacl_status infer_with_rules(run *run, const uint64_t *chosen, id_vec *authors);

/* Adds figures to the statistics under the rule's name. */
MUST_CHECK shacl_status record_rule(const run *run, const rule *rule, stats_entry figures);

/* After infer_run has recorded derivations: gives each inferred triple a reifier that names its rule. */
MUST_CHECK shacl_status add_source_rules(run *run);

/* Warns about rules that may never end, and about negations that a later rule can falsify. */
MUST_CHECK shacl_status warn_of_risky_rules(task *task, const shacl_shapes *shapes);
/* Warns about rules that count on what only SHACL 1.0 does: firing once for each solution, and waiting. */
MUST_CHECK shacl_status warn_of_rules_in_1_2(task *task, const shacl_shapes *shapes);

#endif
