#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "mphi/engine/analyses/analyses.hpp"

namespace mphi {

/// What an analysis works with. Each warning and assumption is kept once.
struct Context {
  const Model& model;
  const Request& request;
  Results& results;  ///< of the analyses before this one

  [[nodiscard]] bool is_full() const { return model.detail == Detail::full; }
  /// In the units that the model's author reads.
  [[nodiscard]] std::string shown(double value, Dimension dimension) const {
    return display(value, dimension, model.display);
  }
  template <class... Values>
  void warn(fmt::format_string<Values...> text, Values&&... values) const {
    add_once(results.warnings, fmt::format(text, std::forward<Values>(values)...));
  }
  template <class... Values>
  void assume(fmt::format_string<Values...> text, Values&&... values) const {
    if (is_full())
      add_once(results.assumptions, fmt::format(text, std::forward<Values>(values)...));
  }

  static void add_once(std::vector<std::string>& list, std::string text) {
    if (std::ranges::find(list, text) == list.end()) list.push_back(std::move(text));
  }
};

// Each needs its input in the model. They run in this order.
BeamResult analyse_beam(const Context& context);
CurveResult analyse_curve(const Context& context);
UltimateResult analyse_ultimate(const Context& context);
StateResult analyse_state(const Context& context);
InteractionResult analyse_interaction(const Context& context);
CyclicResult analyse_cyclic(const Context& context);
ShearResult analyse_shear(const Context& context);

// Parts of analyse_beam.
/// Those that slide at the critical section.
std::vector<UnbondedTendon> sliding_tendons(const Beam& beam, const LoadDeflection& curve);
std::vector<RuleResult> by_rules(const Beam& beam, const BeamResult& result);
std::vector<LimitCheck> check_limits(const Context& context, const LoadDeflection& curve);

/// Runs those that are due, with `running` set to the name of each one's table.
void run_analyses(const Context& context, std::string_view& running);

}  // namespace mphi
