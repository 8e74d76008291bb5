#pragma once

#include <string>

namespace mphi {

/// The JSON Schema (draft 7) of a model file. It asks for no key, since a grade or a table of cases
/// may give it.
std::string json_schema();

}  // namespace mphi
