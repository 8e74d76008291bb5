#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "mphi/engine/report/page.hpp"

namespace mphi::report {

/// A calculation as a checker reads it: each formula, the same with its numbers, and its result.
///
/// Every value is one of the results, and nothing is calculated here. The tests evaluate each line
/// as it is printed. Formulas are in N, mm, MPa and degrees, with * and ^, and the functions min,
/// max, sqrt, ln, sin, cos and cot.
class Working {
 public:
  /// Gives `symbol` the number at `path`, if there is one.
  void let(const std::string& symbol, const Tree& tree, const std::string& path);
  /// The same for each "symbol:path" of a list with spaces between them.
  void let_all(std::string_view list, const Tree& tree, const std::string& group = "");
  [[nodiscard]] bool has(const std::string& symbol) const { return values_.contains(symbol); }
  [[nodiscard]] double value(const std::string& symbol) const;

  /// Left out if one of its symbols has no value, as where a branch was not taken.
  void step(const std::string& symbol, const std::string& formula);

  /// The steps, the meaning of the symbols that they take as given, and the source.
  void add_to(Page& page, std::string_view source) const;

 private:
  struct Value {
    const Tree* leaf = nullptr;
    std::string meaning;
  };
  struct Step {
    std::string symbol;
    std::string formula;
    std::string numbers;
  };

  std::map<std::string, Value> values_;
  std::vector<Step> steps_;
  std::vector<std::string> given_;
};

// These add the working of one result to the page.
void add_shear_working(const Tree& results, const Tree::Entry& check, Page& page);
void add_crack_working(const Tree& crack, Page& page);
void add_rule_working(const std::string& rule, const Tree::Entry& tendon, Page& page);

}  // namespace mphi::report
