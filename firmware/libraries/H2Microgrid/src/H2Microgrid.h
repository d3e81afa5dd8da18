// C++11 without heap, exceptions or the standard library, as the Due's toolchain needs.
#pragma once

#include "h2/clamps.h"
#include "h2/station.h"
