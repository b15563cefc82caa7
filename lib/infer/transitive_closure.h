#include "infer/closure/closure.h"
