#include "mphi/engine/report/working.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/engine/io/text.hpp"

namespace mphi::report {
namespace {

/// Five digits, so that a line comes out to the four of its result.
std::string operand(double value) {
  if (std::isinf(value)) return "∞";
  const double size = std::abs(value);
  const std::string digits =
      size >= 1e5 && size < 1e7 ? fmt::format("{:.0f}", size) : fmt::format("{:.5g}", size);
  return value < 0 ? "(-" + digits + ")" : digits;
}

bool starts_symbol(char letter) {
  return !is_ascii(letter) || std::isalpha(static_cast<unsigned char>(letter)) != 0;
}

std::string typeset_formula(std::string_view formula, std::string_view times) {
  std::string text;
  for (const char letter : formula) {
    text += letter == '*' ? times : letter == '-' ? "−" : std::string_view(&letter, 1);
  }
  return text;
}

}  // namespace

void Working::let(const std::string& symbol, const Tree& tree, const std::string& path) {
  const Tree* leaf = tree.find(path);
  if (leaf == nullptr || !leaf->children().empty()) return;
  const bool is_listed = path.starts_with("inputs.") || path.starts_with("terms.");
  values_[symbol] = {leaf, is_listed ? path.substr(path.find('.') + 1) : path};
}

void Working::let_all(std::string_view list, const Tree& tree, const std::string& group) {
  for (const std::string_view item : split(list, " ")) {
    const std::size_t colon = item.find(':');
    let(std::string(item.substr(0, colon)), tree, group + std::string(item.substr(colon + 1)));
  }
}

double Working::value(const std::string& symbol) const {
  return has(symbol) ? values_.at(symbol).leaf->number("") : 0;
}

void Working::step(const std::string& symbol, const std::string& formula) {
  if (!has(symbol)) return;
  Step step{symbol, typeset_formula(formula, " ")};
  std::vector<std::string> used;
  for (std::size_t at = 0; at < formula.size();) {
    std::size_t end = at + 1;
    if (!starts_symbol(formula[at])) {
      step.numbers += formula[at++];
      continue;
    }
    while (end < formula.size() && (starts_symbol(formula[end]) || is_digit(formula[end]))) ++end;
    const std::string name = formula.substr(at, end - at);
    at = end;
    if (has_word("min max sqrt ln sin cos cot", name)) {
      step.numbers += name;
      continue;
    }
    if (!has(name)) return;
    step.numbers += operand(value(name));
    used.push_back(name);
  }
  for (const std::string& name : used) {
    if (std::ranges::count(given_, name) + std::ranges::count(steps_, name, &Step::symbol) == 0)
      given_.push_back(name);
  }
  step.numbers = typeset_formula(step.numbers, " × ");
  steps_.push_back(std::move(step));
}

void Working::add_to(Page& page, std::string_view source) const {
  const auto in_base_units = [&](const std::string& symbol) {
    const Dimension dimension = values_.at(symbol).leaf->dimension();
    const std::string unit = bare_symbol(dimension, UnitSystem::n_mm);
    return typeset_formula(operand(value(symbol)), "") + (unit.empty() ? "" : " " + unit);
  };
  TextRows rows;
  for (const Step& step : steps_) {
    const Tree& leaf = *page.take(*values_.at(step.symbol).leaf, "");
    rows.push_back({step.symbol, step.formula, step.numbers, in_base_units(step.symbol)});
    if (page.unit(leaf.dimension()).scale != 1) rows.back().push_back(page.shown(leaf));
  }
  const auto defined = [&](const std::string& symbol) {
    const std::string& meaning = values_.at(symbol).meaning;
    return symbol + " = " + in_base_units(symbol) + (meaning == symbol ? "" : " (" + meaning + ")");
  };
  for (const std::string& symbol : given_) page.take(*values_.at(symbol).leaf, "");
  if (!given_.empty()) page.note("With " + listed(given_, defined, "; ") + ".");
  page.steps(rows);
  page.note(fmt::format("Source: {}", source));
}

void add_crack_working(const Tree& crack, Page& page) {
  Working working;
  working.let_all(
      "w:width_if_cracked sr:crack_spacing Δε:strain_difference σs:steel_stress Es:steel_modulus "
      "c:cover φ:diameter s:spacing k1 k2 k3 k4 kt fct ρ:ratio αe:modular_ratio h:height "
      "x:neutral_axis_depth As:steel_area Ac:effective_area n:layers fc εcsd:shrinkage",
      crack);
  const bool is_jsce = working.has("n");
  if (is_jsce) {
    working.step("k2", "15/(fc + 20) + 0.7");
    working.step("k3", "5*(n + 2)/(7*n + 8)");
    working.step("sr", "1.1*k1*k2*k3*(4*c + 0.7*max(s - φ, 0))");
    working.step("Δε", "max(σs, 0)/Es + εcsd");
  } else {
    working.step("ρ", "As/Ac");
    working.step("sr",
                 crack.text("spacing_rule") == "wide" ? "1.3*(h - x)" : "k3*c + k1*k2*k4*φ/ρ");
    working.step("Δε", "max(σs - kt*fct*(1/ρ + αe), 0.6*σs, 0)/Es");
  }
  working.step("w", "sr*Δε");
  working.add_to(
      page, is_jsce
                ? "JSCE Standard Specifications. The standard was not opened, and the constants "
                  "are unconfirmed."
                : "EN 1992-1-1:2004, 7.3.4, by secondary sources. The standard was not opened.");
  page.note(
      "σs is the steel's rise in stress since decompression, with no tension in the concrete.");
}

void add_rule_working(const std::string& rule, const Tree::Entry& tendon, Page& page) {
  if (tendon.tree.find("inputs") == nullptr) return;
  Working working;
  working.let("fps", tendon.tree, "stress");
  working.let_all(
      "fpe fpy fpu Ep:E dp:depth ρp:ratio fc εcu:eps_cu h:height L:span La:length "
      "c:neutral_axis_depth Ns:support_hinges",
      tendon.tree, "inputs.");
  const bool is_slender = working.value("L") > 35 * working.value("h");
  const char* const omega = tendon.tree.number("inputs.one_point_load") != 0 ? "1.5" : "3";
  const std::map<std::string, std::pair<std::string, std::string_view>> rules{
      {"takemoto", {"0.75*fpe + 0.25*fpy", "Takemoto's rule, which is unconfirmed."}},
      {"aci318",
       {is_slender ? "min(fpe + 70 + fc/(300*ρp), fpe + 210, max(fpy, fpe))"
                   : "min(fpe + 70 + fc/(100*ρp), fpe + 420, max(fpy, fpe))",
        "ACI 318"}},
      {"aashto", {"min(fpe + 6205*(dp - c)*(2 + Ns)/(2*La), max(fpy, fpe))", "AASHTO LRFD"}},
      {"ec2", {"fpe + 100", "EN 1992-1-1"}},
      {"naaman",
       {fmt::format("min(fpe + {}*(dp/L)*Ep*εcu*(dp/c - 1)*L/La, max(0.94*fpy, fpe))", omega),
        "Naaman's rule"}},
      {"pannell", {"fpe + 10.5*εcu*Ep*(dp - c)/La", "Pannell's rule"}}};
  auto [formula, source] = rules.at(rule);
  // The bounds that every rule has are shown where they hold the stress.
  if (working.value("fps") > 0.9999 * working.value("fpu")) formula = "min(" + formula + ", fpu)";
  if (working.value("fps") <= 0) formula = "max(" + formula + ", 0)";
  working.step("fps", formula);
  page.heading(fmt::format("tendons.{} at ultimate, by {}", tendon.name, rule));
  working.add_to(page, fmt::format("{}{}", source,
                                   source.ends_with('.')
                                       ? ""
                                       : ", by secondary sources. The original was not opened."));
}

}  // namespace mphi::report
