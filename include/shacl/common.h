/* Statuses, errors and terms. */
#ifndef SHACL_COMMON_H
#define SHACL_COMMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define SHACL_API extern "C" __attribute__((visibility("default")))
#else
#define SHACL_API __attribute__((visibility("default")))
#endif

/** The version of the loaded library, as "MAJOR.MINOR.PATCH". */
SHACL_API const char *shacl_version(void);

/** How a call ended. Data that does not conform is SHACL_OK plus a report. */
typedef enum {
  SHACL_OK = 0,
  SHACL_BAD_ARGUMENT = 1,    /**< The call itself is wrong. */
  SHACL_NO_MEMORY = 2,       /**< The handles involved are still safe to use and to free. */
  SHACL_IO_ERROR = 3,        /**< A file or store could not be read or written. */
  SHACL_BAD_RDF = 4,         /**< The input is not well-formed RDF. */
  SHACL_BAD_QUERY = 5,       /**< The text given to shacl_query is not SPARQL. */
  SHACL_BAD_SHAPES = 6,      /**< A shape or rule is ill-formed, its SPARQL included. */
  SHACL_UNSUPPORTED = 7,     /**< The input needs something that libshacl does not do, such as sh:js. */
  SHACL_LIMIT = 8,           /**< A limit was reached, so there is no verdict. */
  SHACL_CANCELLED = 9,       /**< shacl_context_cancel was called, so there is no verdict. */
  SHACL_CALLBACK_ERROR = 10, /**< One of your callbacks failed. */
  SHACL_INCOMPLETE = 11      /**< Something went unchecked, and a REQUIRE_COMPLETE flag forbids that. */
} shacl_status;

/** A few words for a status. Never NULL. */
SHACL_API const char *shacl_status_text(shacl_status status);

/** What broke, for a person. A failed call sets `*error`, which is then yours; success sets it to NULL. */
typedef struct shacl_error shacl_error;

SHACL_API shacl_status shacl_error_status(const shacl_error *error);
/** The cause, without the place. It may span lines, and holds no other control characters. */
SHACL_API const char *shacl_error_message(const shacl_error *error);
/** NULL where no file is to blame. */
SHACL_API const char *shacl_error_file(const shacl_error *error);
/** Lines and columns count from 1; 0 means unknown. */
SHACL_API uint32_t shacl_error_line(const shacl_error *error);
SHACL_API uint32_t shacl_error_column(const shacl_error *error);
/** "FILE:LINE:COLUMN: message", with the parts that are known; safe to print on a terminal. */
SHACL_API const char *shacl_error_text(const shacl_error *error);
/** For a warning that says that something went unchecked, its kind, such as "missing-import"; otherwise NULL.
 * The manual lists the kinds, and later versions may add others. */
SHACL_API const char *shacl_error_unchecked_kind(const shacl_error *warning);
SHACL_API void shacl_error_free(shacl_error *error);

typedef enum {
  SHACL_NO_TERM = 0,
  SHACL_IRI = 1,
  SHACL_BLANK = 2,
  SHACL_LITERAL = 3,
  SHACL_TRIPLE = 4 /**< A triple term of RDF 1.2. */
} shacl_term_kind;

/** A view of an RDF term, which owns nothing. Its layout is fixed. */
typedef struct {
  shacl_term_kind kind;
  /** The IRI, blank node label or lexical form. The library's are NUL-terminated, but a literal may hold
   * NULs. A triple term is spelled as in N-Triples; shacl_term_new_triple makes one. */
  const char *text;
  /** Bytes in `text`. In a term that you pass, 0 means strlen(text). */
  size_t length;
  /** A literal's datatype IRI. In a term that you pass, NULL means xsd:string or, with a language,
   * rdf:langString or rdf:dirLangString. */
  const char *datatype;
  /** A literal's language tag, or NULL. A base direction follows it as in Turtle: "ar--rtl". */
  const char *language;
} shacl_term;

/** The base direction of a literal, "ltr" or "rtl"; NULL if it has none. */
SHACL_API const char *shacl_term_direction(const shacl_term *literal);
/** The bytes of `language` that are the tag itself, without the direction. */
SHACL_API size_t shacl_term_language_length(const shacl_term *literal);

/** Makes a triple term. `*out` is yours, and does not refer to the arguments. */
SHACL_API shacl_status shacl_term_new_triple(const shacl_term *subject, const shacl_term *predicate,
                                             const shacl_term *object, shacl_term **out, shacl_error **error);
/** Takes a triple term apart. `*out` is yours: an array of its subject, predicate and object. A language tag
 * among them is in lower case. */
SHACL_API shacl_status shacl_term_split_triple(const shacl_term *triple_term, shacl_term **out,
                                               shacl_error **error);
/** Frees what one of those two gave. */
SHACL_API void shacl_term_free(shacl_term *made);

#endif
