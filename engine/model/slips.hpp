#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/model/units.hpp"

// A slip is a legal value so far from the usual that its unit is probably wrong. It draws a
// warning, and takes the blame if the model then fails.

namespace mphi {

/// The warning for such a value, which is in N and mm.
std::string unusual(double value, Dimension dimension, UnitSystem system, bool is_small);

/// Text to follow a refusal that a slip may have caused: ". See KEY: …", for the first few.
/// The `blamed` key's own slip comes without its key.
std::string slips_text(const std::vector<Problem>& slips, std::string_view blamed = "");

/// Calls `work`. If its arithmetic fails and there are slips, throws InputError with them.
void blaming_slips(const std::vector<Problem>& slips, const std::function<void()>& work);

}  // namespace mphi
