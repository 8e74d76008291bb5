#include "mphi/engine/model/slips.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <new>

#include "mphi/engine/model/input.hpp"
#include "mphi/solvers/errors.hpp"

namespace mphi {

std::string unusual(double value, Dimension dimension, UnitSystem system, bool is_small) {
  return fmt::format("{} is unusually {}; check its unit (bare numbers are in {})",
                     display(value, dimension, system), is_small ? "small" : "large",
                     name_of(system));
}

std::string slips_text(const std::vector<Problem>& slips, std::string_view blamed) {
  constexpr std::size_t kMostNamed = 3;
  std::string text;
  for (std::size_t i = 0; i < std::min(slips.size(), kMostNamed); ++i) {
    text += (slips[i].key == blamed ? ". " : ". See " + slips[i].key + ": ") + slips[i].cause;
  }
  return text;
}

void blaming_slips(const std::vector<Problem>& slips, const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError&) {
    throw;
  } catch (const CapacityError&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception&) {
    if (slips.empty()) throw;
    std::vector<Problem> problems = slips;
    for (Problem& problem : problems) problem.cause += ". No solution is found with it";
    throw_problems(std::move(problems));
  }
}

}  // namespace mphi
