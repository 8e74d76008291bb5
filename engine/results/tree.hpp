#pragma once

// A released path. The tree lies below model/, which records its inputs in one.
#include "mphi/engine/tree.hpp"
