#include "shapes/activities.h"

static place name_shape(text *out, const activity *activity) {
  const shape *shape = activity->subject;
  shapes_spell_node(out, activity->context, shape->node);
  return shapes_place_of(activity->context, shape->node);
}

static place name_rule(text *out, const activity *activity) {
  rule_spell(out, activity->context, activity->subject);
  return rule_place(activity->context, activity->subject);
}

activity shape_activity(const shacl_shapes *shapes, const shape *shape) {
  return (activity){shape, shapes, name_shape};
}

activity rule_activity(const shacl_shapes *shapes, const rule *rule) {
  return (activity){rule, shapes, name_rule};
}
