#include "options.h"

#define FIELD(name) offsetof(request, name)
#define MEGABYTE ((uint64_t)1 << 20)

/* clang-format off */
static const choice output_formats[] = {
  {"text"}, {"table"}, {"json"}, {"html"}, {"sarif"}, {"junit"}, {"turtle"}, {"ntriples"}, {"rdfxml"},
  {"json-ld"}, {"human"}, {"xml"}, {"csv"}, {"tsv"}, {"nt", "ntriples"}, {"ttl", "turtle"}, {"n3", "turtle"},
  {"jsonld", "json-ld"}, {NULL}};

static const choice input_formats[] = {
  {"auto"}, {"turtle"}, {"ntriples"}, {"nquads"}, {"trig"}, {"rdfxml"}, {"json-ld"}, {"shaclc"},
  {"nt", "ntriples"}, {"ttl", "turtle"}, {"n3", "turtle"}, {"xml", "rdfxml"}, {"jsonld", "json-ld"}, {NULL}};

static const choice inferences[] = {{"none"}, {"rdfs"}, {"owlrl"}, {"both"}, {"owl-rl", "owlrl"}, {NULL}};

static const choice shacl_versions[] = {{"1.0"}, {"1.2"}, {NULL}};

static const choice rule_orders[] = {{"stratified"}, {"passes"}, {NULL}};

static const choice regex_dialects[] = {{"xpath"}, {"common"}, {NULL}};

static const choice engines[] = {{"native"}, {"rasqal"}, {NULL}};

const option options[] = {
  {OPTION_HEADING, "Input"},
  {OPTION_LIST, "Shapes and rules: a file, a folder, a zip archive or builtin:NAME. Repeatable. Without it, the data holds its own shapes.",
   {"-s", "--shapes", "--shacl"}, "FILE", FIELD(shapes)},
  {OPTION_LIST, "An ontology to add to the data. Repeatable.",
   {"-e", "--ont-graph"}, "FILE", FIELD(ontologies)},
  {OPTION_LIST, "Likewise, but nodes that only the ontology describes are not validated. Repeatable.",
   {"--background"}, "FILE", FIELD(background)},
  {OPTION_LIST, "Where to look for what owl:imports names, and for JSON-LD contexts: a folder, a file or an XML catalog. "
   "Repeatable.",
   {"--import-dir"}, "PATH", FIELD(import_paths)},
  {OPTION_LIST, "A local copy of the JSON-LD context that documents name by this URL. Repeatable.",
   {"--context"}, "URL=FILE", FIELD(contexts)},
  {OPTION_FLAG, "Follow owl:imports and sh:shapesGraph in the data, as --import-dir does. The shapes' imports are "
   "always followed.",
   {"-im", "--imports"}, NULL, FIELD(data_imports)},
  {OPTION_CHOICE, "The syntax of the data: auto (the default), turtle, ntriples, nquads, trig, rdfxml, json-ld or shaclc.",
   {"-df", "--data-file-format"}, "SYNTAX", FIELD(data_format), input_formats},
  {OPTION_CHOICE, "The same for the shapes.",
   {"-sf", "--shacl-file-format"}, "SYNTAX", FIELD(shapes_format), input_formats},
  {OPTION_CHOICE, "The same for ontologies.",
   {"-ef", "--ont-file-format"}, "SYNTAX", FIELD(ontology_format), input_formats},
  {OPTION_WORD, "The encoding of the data, such as latin1, and of any shapes or ontology file that is not UTF-8.",
   {"--encoding"}, "NAME", FIELD(encoding)},
  {OPTION_WORD, "The base for relative IRIs in the data and ontologies, in place of each file's own IRI.",
   {"--base"}, "IRI", FIELD(base)},
  {OPTION_FLAG, "Give each plain string in the data the datatype that the shapes ask of its property.",
   {"--type-literals"}, NULL, FIELD(type_literals)},
  {OPTION_WORD, "Validate this named graph in place of the union of all. GRAPH still sees the others.", {"--graph"}, "IRI", FIELD(graph)},
  {OPTION_WORD, "Options for librdf stores, such as hash-type='bdb'. A name such as librdf:sqlite:data.db stands for a "
   "store wherever a graph is read or written.",
   {"--store-options"}, "TEXT", FIELD(store_options)},

  {OPTION_HEADING, "What to do"},
  {OPTION_CHOICE, "Add the rules of builtin:rdfs, builtin:owl-rl or both: rdfs, owlrl, both or none.",
   {"-i", "--inference"}, "REGIME", FIELD(inference), inferences},
  {OPTION_FLAG, "Validate without running the rules.", {"--no-rules"}, NULL, FIELD(no_rules)},
  {OPTION_FLAG, "Run the rules and write what they infer, without validating.",
   {"--rules-only"}, NULL, FIELD(rules_only)},
  {OPTION_FLAG, "With --rules-only: write the data too, as pyshacl_rules does.", {"--with-data"}, NULL, FIELD(with_data)},
  {OPTION_FLAG, "With --rules-only: annotate each inferred triple with its sh:sourceRule.",
   {"--source-rules"}, NULL, FIELD(source_rules)},
  {OPTION_WORD, "Run a SPARQL query on the inferred graph instead of validating.",
   {"--query"}, "FILE", FIELD(query)},
  {OPTION_LIST, "A graph for the query's GRAPH and FROM, named by the IRI or else by the file's own. Repeatable.",
   {"--named-graph"}, "[IRI=]FILE", FIELD(named_graphs)},
  {OPTION_WORD, "Explain one triple, written as in Turtle, instead of validating.", {"--why"}, "'S P O'", FIELD(why)},
  {OPTION_FLAG, "List what is ill-formed in the shapes, and likely mistakes, instead of validating. Data is optional.",
   {"--check-shapes"}, NULL, FIELD(check_shapes)},
  {OPTION_FLAG, "Check the shapes in that way first, and validate unless they are ill-formed.",
   {"-m", "--metashacl"}, NULL, FIELD(check_first)},
  {OPTION_FLAG, "Refuse whatever the specifications forbid, even where it has one clear meaning.",
   {"--strict"}, NULL, FIELD(strict)},
  {OPTION_FLAG, "Leave out each shape, constraint or rule that is ill-formed, name it, and run the rest.",
   {"--skip-ill-formed"}, NULL, FIELD(skip_ill_formed)},
  {OPTION_CHOICE, "1.0 (the default) or 1.2: which to follow where they differ. The new terms of 1.2 work with both.",
   {"--shacl-version"}, "VERSION", FIELD(shacl_version), shacl_versions},
  {OPTION_FLAG, "Let rdfs:subClassOf in the shapes count for targets, sh:class and sh:rootClass, as it does in the data.",
   {"--subclasses-in-shapes"}, NULL, FIELD(subclasses_in_shapes)},
  {OPTION_CHOICE, "stratified (the default): a rule with a negation or an aggregate waits for the earlier rules that "
   "feed it. passes: each rule runs once in every pass.",
   {"--rule-order"}, "ORDER", FIELD(rule_order), rule_orders},
  {OPTION_CHOICE, "xpath (the default), or common, in which regular expressions mean what they do in most other engines.",
   {"--regex-dialect"}, "NAME", FIELD(regex_dialect), regex_dialects},

  {OPTION_HEADING, "Validation"},
  {OPTION_FLAG, "Validate each data file on its own, in parallel, with one report. A zip archive is one file.", {"--each"}, NULL, FIELD(each_file)},
  {OPTION_FLAG, "The same for each graph of the data.", {"--each-graph"}, NULL, FIELD(each_graph)},
  {OPTION_FLAG, "End with status 2 if anything goes unchecked, as with a missing import or an empty file.",
   {"--require-complete"}, NULL, FIELD(require_complete)},
  {OPTION_LIST, "Validate only these nodes: IRIs or prefixed names, with commas between them. Repeatable.",
   {"--focus"}, "NODES", FIELD(focus_nodes)},
  {OPTION_LIST, "Validate only against these shapes. With --focus too, their targets are ignored. Repeatable.",
   {"--shape"}, "NODES", FIELD(chosen_shapes)},
  {OPTION_WORD, "Fail only on results that this earlier JSON report lacks, and show those.",
   {"--baseline"}, "FILE", FIELD(baseline)},
  {OPTION_LIMIT, "Report no more results than this. The verdict is the same.",
   {"--max-results"}, "N", FIELD(max_results), NULL, 1},
  {OPTION_FLAG, "The same as --max-results 1.", {"--abort"}, NULL, FIELD(abort)},
  {OPTION_FLAG, "Report warnings and infos, but let the data conform.",
   {"-w", "--allow-warnings", "--allow-warning"}, NULL, FIELD(allow_warnings)},
  {OPTION_FLAG, "The same for infos alone.", {"--allow-infos", "--allow-info"}, NULL, FIELD(allow_infos)},

  {OPTION_HEADING, "Data that changes"},
  {OPTION_FLAG, "Keep running. Whenever an input is saved, print what was fixed and what is new.",
   {"--watch"}, NULL, FIELD(watch)},
  {OPTION_WORD, "Apply the RDF Patch in this file or pipe to the data in memory, and answer each transaction with a line of JSON.",
   {"--patch"}, "FILE", FIELD(patch)},

  {OPTION_HEADING, "Output"},
  {OPTION_CHOICE, "Of a report: text (the default), table, json, html, sarif, junit, turtle, ntriples, rdfxml, json-ld or human. "
   "Of a query's rows: text, json, xml, csv or tsv.",
   {"-f", "--format"}, "FORMAT", FIELD(format), output_formats},
  {OPTION_WORD, "Write there, whole or not at all, instead of to standard output.",
   {"-o", "--output"}, "FILE", FIELD(output)},
  {OPTION_FLAG, "Say why each result holds, down to the lines of the data.", {"--explain"}, NULL, FIELD(explain)},
  {OPTION_FLAG, "In an RDF report, include what the data and the shapes say of its blank nodes.",
   {"--describe-blank-nodes"}, NULL, FIELD(describe)},
  {OPTION_WORD, "Write the inferred triples, in the syntax of the file's extension.",
   {"--inferred"}, "FILE", FIELD(inferred)},
  {OPTION_FLAG, "Include the inferred triples that the shapes mark as helpers.", {"--helpers"}, NULL, FIELD(helpers)},
  {OPTION_FLAG, "Say on standard error where the time and the triples went.", {"--stats"}, NULL, FIELD(stats)},
  {OPTION_FLAG, "Like --stats, with plans of rules, and what each can read.", {"--plan"}, NULL, FIELD(plan)},
  {OPTION_WORD, "Write the figures of --stats there, as JSON.", {"--stats-json"}, "FILE", FIELD(stats_json)},

  {OPTION_HEADING, "Engine"},
  {OPTION_CHOICE, "Who matches graph patterns: native or rasqal. The answers are the same.",
   {"--engine"}, "NAME", FIELD(engine), engines},
  {OPTION_NUMBER, "Worker threads; one for each processor by default. The output is the same.",
   {"--threads"}, "N", FIELD(threads)},

  {OPTION_HEADING, "Limits (each also takes none)"},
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

  {OPTION_HEADING, "Accepted for scripts written for pySHACL, and without effect"},
  {OPTION_FLAG, "Rules, functions and custom targets always work.", {"-a", "--advanced"}, NULL, FIELD(ignored_flag)},
  {OPTION_FLAG, "Rules always run to a fixpoint.", {"-it", "--iterate-rules"}, NULL, FIELD(ignored_flag)},
  {OPTION_FLAG, "A shape that uses sh:js is refused all the same.", {"-j", "--js"}, NULL, FIELD(ignored_flag)},
  {OPTION_FLAG, "See --stats and --explain.", {"-d", "--debug"}, NULL, FIELD(ignored_flag)},
  {OPTION_NUMBER, "Shapes can nest to any depth.", {"--max-depth"}, "N", FIELD(ignored_number)},

  {OPTION_HEADING, "About"},
  {OPTION_FLAG, "Show this help.", {"-h", "--help"}, NULL, FIELD(help)},
  {OPTION_FLAG, "Show the version.", {"-V", "--version"}, NULL, FIELD(version)},
  {0},
};
/* clang-format on */
