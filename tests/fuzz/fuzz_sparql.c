/* A query, run on both engines and written out. Where the standard fixes the answer, they must agree. */
#include "fuzz.h"

const char fuzz_words[] =
    "SELECT DISTINCT REDUCED ASK CONSTRUCT DESCRIBE FROM NAMED WHERE OPTIONAL MINUS UNION GRAPH FILTER BIND "
    "VALUES UNDEF "
    "EXISTS NOT IN GROUP ORDER BY HAVING ASC DESC LIMIT OFFSET COUNT SUM AVG MIN MAX SAMPLE GROUP_CONCAT IF "
    "COALESCE BOUND "
    "STR LANG DATATYPE IRI BNODE STRDT STRLANG STRLEN SUBSTR UCASE LCASE CONTAINS STRBEFORE STRAFTER "
    "ENCODE_FOR_URI CONCAT "
    "LANGMATCHES REGEX REPLACE MD5 ABS ROUND CEIL FLOOR YEAR SECONDS TIMEZONE TZ SAMETERM ISBLANK ISNUMERIC "
    "xsd:integer xsd:decimal xsd:float xsd:string xsd:boolean xsd:dateTime xsd:gYear xsd:duration xsd:token "
    "fn:round "
    "fn:dateTime fn:adjust-dateTime-to-timezone = != < >= + - * / && || ! ?s ?p ?o ?x ?y :a :b :c :g :p :q "
    ":r _:b [] a "
    ":p* :p+ :p? ^:p :p/:q (:p|^:r)+ !(:p|^:q) 0 -1 1.5 1e308 99999999999999999999 '' 'x' 'y'@en '\\u00DF' "
    "true "
    "VERSION <<( )>> << >> ~ {| |} TRIPLE SUBJECT OBJECT ISTRIPLE LANGDIR HASLANG STRLANGDIR 'z'@ar--rtl "
    "'2020-01-31'^^xsd:date '-P1Y1DT0.5S'^^xsd:duration '23:00:00-14:00'^^xsd:time 'NaN'^^xsd:float ";

/* Whether the number of rows could depend on chance, or on the order of matching. */
static bool has_open_outcome(const char *query, size_t length) {
  static const char *const words[] = {"RAND",   "UUID",    "NOW",    "current-", "BNODE", "LIMIT",
                                      "OFFSET", "REDUCED", "SAMPLE", "GROUP",    "MIN",   "MAX",
                                      "SUM",    "AVG",     "HAVING", "\\u"};
  for (size_t i = 0; i < COUNT_OF(words); ++i) {
    const span word = span_of(words[i]);
    for (size_t at = 0; at + word.length <= length; ++at) {
      const bool is_minus = at + 5 <= length && span_equals_caseless((span){query + at, 5}, span_of("MINUS"));
      if (!is_minus && span_equals_caseless((span){query + at, word.length}, word)) return true;
    }
  }
  return false;
}

static void write_answer(const shacl_answer *answer, size_t choice) {
  static const char *const formats[] = {"text", "json", "xml", "csv", "tsv"};
  const bool is_graph = shacl_answer_kind_of(answer) == SHACL_ANSWER_GRAPH;
  const shacl_write_options options = {sizeof options,
                                       .format = is_graph ? "turtle" : formats[choice % COUNT_OF(formats)]};
  shacl_sink *sink = NULL;
  shacl_error *error = NULL;
  REQUIRE(shacl_sink_new_memory(&sink) == SHACL_OK);
  if (succeeded(shacl_answer_write(answer, sink, &options, &error), &error)) {
    span written = {0};
    written.bytes = shacl_sink_text(sink, &written.length);
    REQUIRE(is_utf8(written));
  }
  shacl_sink_free(sink);
}

/* The size of the answer, or -1 if there is none. */
static int64_t run(const char *query, size_t length, shacl_engine engine) {
  shacl_context *context = fuzz_context(engine);
  const shacl_query_options options = {sizeof options, context, "http://example.org/",
                                       .flags = length % 8 == 0 ? SHACL_QUERY_STRICT : 0};
  shacl_answer *answer = NULL;
  shacl_error *error = NULL;
  int64_t size = -1;
  if (succeeded(shacl_query(fuzz_data(), query, length, &options, &answer, &error), &error)) {
    switch (shacl_answer_kind_of(answer)) {
    case SHACL_ANSWER_ROWS: size = (int64_t)shacl_answer_row_count(answer); break;
    case SHACL_ANSWER_BOOLEAN: size = shacl_answer_boolean(answer); break;
    default: size = (int64_t)shacl_graph_size(shacl_answer_graph(answer));
    }
    if (engine == SHACL_ENGINE_NATIVE && size < 1000) write_answer(answer, length);
  }
  shacl_answer_free(answer);
  shacl_context_free(context);
  return size;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  if (length == 0) return 0;
  const char *query = (const char *)bytes;
  const int64_t native = run(query, length, SHACL_ENGINE_NATIVE);
  if (native < 0 || has_open_outcome(query, length)) return 0;
  const int64_t rasqal = run(query, length, SHACL_ENGINE_RASQAL);
  REQUIRE(rasqal < 0 || rasqal == native);
  return 0;
}
