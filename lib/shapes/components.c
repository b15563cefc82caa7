#include "shapes/components.h"

const component_row component_rows[CONSTRAINT_KINDS] = {
#define COMPONENT(name, parameter, iri, traits, expected, multiplicity, compile, check, cite, ...)           \
  {parameter, iri, traits, __VA_ARGS__},
#include "shapes/components.def"
};
