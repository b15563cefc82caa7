/* Shapes and rules as what a task is busy with. */
#ifndef SHAPES_ACTIVITIES_H
#define SHAPES_ACTIVITIES_H

#include "shapes/shapes.h"

activity shape_activity(const shacl_shapes *shapes, const shape *shape);
activity rule_activity(const shacl_shapes *shapes, const rule *rule);

#endif
