#include "options.h"

#define FIELD(name) offsetof(request, name)
#define MEGABYTE ((uint64_t)1 << 20)

static const choice output_formats[] = {{"text"}, {"turtle"}, {"ntriples"}, {"rdfxml"}, {"json"},
                                        {"xml"},  {"csv"},    {"tsv"},      {NULL}};

static const choice input_formats[] = {{"auto"}, {"turtle"}, {"ntriples"}, {"nquads"},
                                       {"trig"}, {"rdfxml"}, {NULL}};

static const choice engines[] = {{"native"}, {"rasqal"}, {NULL}};

/* clang-format off */
const option options[] = {
  {OPTION_HEADING, "Input"},
  {OPTION_LIST, "Shapes and rules: a file or builtin:NAME. Repeatable. Without it, the data holds its own shapes.",
   {"-s", "--shapes"}, "FILE", FIELD(shapes)},
  {OPTION_LIST, "An ontology to add to the data. Repeatable.",
   {"-e", "--ont-graph"}, "FILE", FIELD(ontologies)},
  {OPTION_CHOICE, "The syntax of the data: auto (the default), turtle, ntriples, nquads, trig or rdfxml.",
   {"-df", "--data-file-format"}, "SYNTAX", FIELD(data_format), input_formats},
  {OPTION_CHOICE, "The same for the shapes.",
   {"-sf", "--shacl-file-format"}, "SYNTAX", FIELD(shapes_format), input_formats},
  {OPTION_CHOICE, "The same for ontologies.",
   {"-ef", "--ont-file-format"}, "SYNTAX", FIELD(ontology_format), input_formats},
  {OPTION_WORD, "The encoding of input that is not UTF-8, such as latin1.",
   {"--encoding"}, "NAME", FIELD(encoding)},

  {OPTION_HEADING, "What to do"},
  {OPTION_FLAG, "Validate without running the rules.", {"--no-rules"}, NULL, FIELD(no_rules)},
  {OPTION_FLAG, "Run the rules and write what they infer, without validating.",
   {"--rules-only"}, NULL, FIELD(rules_only)},
  {OPTION_WORD, "Run a SPARQL query on the inferred graph instead of validating.",
   {"--query"}, "FILE", FIELD(query)},
  {OPTION_LIST, "A graph for the query's GRAPH and FROM, named by the IRI or else by the file's own. Repeatable.",
   {"--named-graph"}, "[IRI=]FILE", FIELD(named_graphs)},
  {OPTION_FLAG, "Refuse whatever the specifications forbid, even where it has one clear meaning.",
   {"--strict"}, NULL, FIELD(strict)},

  {OPTION_HEADING, "Output"},
  {OPTION_CHOICE, "Of a report: text (the default), turtle, ntriples, rdfxml or json. Of a query's rows: text, json, "
   "xml, csv or tsv.",
   {"-f", "--format"}, "FORMAT", FIELD(format), output_formats},
  {OPTION_WORD, "Write there, whole or not at all, instead of to standard output.",
   {"-o", "--output"}, "FILE", FIELD(output)},
  {OPTION_WORD, "Write the inferred triples, in the syntax of the file's extension.",
   {"--inferred"}, "FILE", FIELD(inferred)},
  {OPTION_FLAG, "Include the inferred triples that the shapes mark as helpers.", {"--helpers"}, NULL, FIELD(helpers)},
  {OPTION_FLAG, "Say on standard error where the time and the triples went.", {"--stats"}, NULL, FIELD(stats)},
  {OPTION_FLAG, "Like --stats, with the plan by which each rule ran.", {"--plan"}, NULL, FIELD(plan)},

  {OPTION_HEADING, "Engine"},
  {OPTION_CHOICE, "Who matches graph patterns: native or rasqal. The answers are the same.",
   {"--engine"}, "NAME", FIELD(engine), engines},
  {OPTION_NUMBER, "Worker threads; one for each processor by default. The output is the same.",
   {"--threads"}, "N", FIELD(threads)},

  {OPTION_HEADING, "Limits (each also takes \"none\")"},
  {OPTION_LIMIT, "Triples that rules may infer.", {"--max-triples"}, "N", FIELD(limits[SHACL_MAX_TRIPLES]), NULL, 1},
  {OPTION_LIMIT, "Passes over the rules.", {"--max-passes"}, "N", FIELD(limits[SHACL_MAX_PASSES]), NULL, 1},
  {OPTION_LIMIT, "Memory for graphs and the work on them.",
   {"--max-memory"}, "MB", FIELD(limits[SHACL_MAX_MEMORY]), NULL, MEGABYTE},
  {OPTION_LIMIT, "Time for the whole run.",
   {"--timeout"}, "SECONDS", FIELD(limits[SHACL_MAX_MILLISECONDS]), NULL, 1000},
  {OPTION_LIMIT, "Depth of brackets, paths and function calls.",
   {"--max-nesting"}, "N", FIELD(limits[SHACL_MAX_NESTING]), NULL, 1},
  {OPTION_LIMIT, "Backtracking in one match of a regular expression.",
   {"--max-regex-steps"}, "N", FIELD(limits[SHACL_MAX_REGEX_STEPS]), NULL, 1},
  {OPTION_LIMIT, "Digits in a computed number.", {"--max-digits"}, "N", FIELD(limits[SHACL_MAX_DIGITS]), NULL, 1},
  {OPTION_LIMIT, "Size of one input after decompression.",
   {"--max-inflated"}, "MB", FIELD(limits[SHACL_MAX_INFLATED_BYTES]), NULL, MEGABYTE},

  {OPTION_HEADING, "About"},
  {OPTION_FLAG, "Show this help.", {"-h", "--help"}, NULL, FIELD(help)},
  {OPTION_FLAG, "Show the version.", {"-V", "--version"}, NULL, FIELD(version)},
  {0},
};
/* clang-format on */
