#include <array>

#include "mphi/engine/batch/validation_tables.hpp"
#include "mphi/engine/io/json.hpp"
#include "mphi/engine/run.hpp"

namespace mphi {
namespace {

void add_figures(const Statistics& statistics, Tree& tree) {
  tree.set("count", static_cast<long long>(statistics.count));
  tree.set("mean", statistics.mean);
  tree.set("cov", statistics.cov);
  tree.set("minimum", statistics.minimum);
  tree.set("share_below_one", statistics.share_below_one);
}

Tree tree_of(const Specimen& specimen) {
  Tree tree;
  tree.set("name", specimen.name);
  tree.set("measured", specimen.measured);
  tree.set("calculated", specimen.calculated);
  tree.set("ratio", ratio_of(specimen));
  tree.set("group", specimen.group);
  tree.set("status", std::string(outcome_of(specimen)));
  tree.set("message", specimen.message);
  tree.set("warnings", specimen.warnings);
  tree.set("in_range", specimen.is_in_range ? 1LL : 0LL);
  Tree& notes = tree.group("notes");
  for (const auto& [header, cell] : specimen.notes) notes.set(header, cell);
  return tree;
}

Tree tree_of(const Statistics& statistics) {
  Tree tree;
  tree.set("group", statistics.group);
  add_figures(statistics, tree);
  return tree;
}

Tree tree_of(const Problem& row) {
  Tree tree;
  tree.set("line", static_cast<long long>(row.line));
  tree.set("message", row.cause);
  return tree;
}

template <class Items>
Tree list_of(const Items& items);

Tree tree_of(const Comparison& comparison) {
  Tree tree;
  tree.set("dataset", comparison.dataset);
  tree.set("title", comparison.title);
  tree.set("result", comparison.result);
  tree.set("units", symbol_of(comparison.dimension));
  add_figures(comparison.all, tree);
  tree.set("groups", list_of(comparison.groups));
  tree.set("specimens", list_of(comparison.specimens));
  tree.set("left_out", list_of(comparison.left_out));
  tree.set("question", comparison.question);
  if (comparison.in_range) add_figures(*comparison.in_range, tree.group("in_range"));
  Tree& counts = tree.group("left_out_counts");
  for (const auto& [outcome, count] : left_out_of(comparison))
    counts.set(outcome, static_cast<long long>(count));
  tree.set("remarks", comparison.remarks);
  return tree;
}

template <class Items>
Tree list_of(const Items& items) {
  Tree::Group list;
  for (const auto& item : items) list.push_back({std::to_string(list.size()), tree_of(item)});
  return Tree(std::move(list));
}

}  // namespace

std::string validation_json(std::span<const Comparison> comparisons) {
  constexpr std::array<std::string_view, 4> kLists{"comparisons", "groups", "specimens",
                                                   "left_out"};
  Tree root;
  root.set("format_version", static_cast<long long>(kFormatVersion));
  root.set("version", version());
  root.set("comparisons", list_of(comparisons));
  return to_json(root, kLists);
}

}  // namespace mphi
