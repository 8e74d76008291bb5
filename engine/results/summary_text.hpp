#pragma once

#include <string>
#include <vector>

#include "mphi/engine/results/tree.hpp"

namespace mphi {

using TextRows = std::vector<std::vector<std::string>>;

/// Rows in aligned columns, each line after `indent`. The first `text_columns` are set left and the
/// others right.
std::string aligned(const TextRows& rows, std::string_view indent = "  ",
                    std::size_t text_columns = 1);

/// Those of the model that gave these results, which have full detail.
DisplayUnits display_units_of(const Tree& results);

/// The leaf at a path in a state, or null. "bars" and "tendons" give the largest stress among them.
const Tree* leaf_of(const Tree& state, const std::string& path);

struct NamedTree {
  std::string name;
  const Tree* tree = nullptr;
};

/// A result's name as a label: "first_yield" gives "first yield".
std::string spaced(std::string_view name);

/// The children of the node at `path`; none if it is missing.
const Tree::Group& children_of(const Tree& tree, std::string_view path);

/// The few figures that a reader looks for first.
std::vector<NamedTree> headlines_of(const Tree& results);

/// The states of a group, by how far their `key` lies from that of the first. With no key, as they
/// are.
std::vector<const Tree::Entry*> in_order(const Tree& states, std::string_view key);

/// Lays out results for a terminal, in the units that the model's author reads.
class SummaryText {
 public:
  /// A column of a table of states.
  struct Column {
    std::string title;
    std::string path;  ///< in a state; "bars" and "tendons" give the largest stress among them
  };

  /// `results` has full detail, and outlives this.
  explicit SummaryText(const Tree& results);

  void heading(const std::string& text);
  /// An indented line, wrapped to the screen.
  void line(const std::string& text);
  void table(const TextRows& rows, std::size_t text_columns = 1);
  /// A row for each state of a group, in the order of `order_by`. A peak that is the ultimate state
  /// is left out.
  void states(const Tree& states, std::vector<Column> columns = {},
              std::string_view order_by = "curvature");
  void state(std::string_view name, const Tree& state);
  /// The cause of an ultimate state.
  void failure(const Tree& state);

  [[nodiscard]] std::string shown(double value, Dimension dimension) const;
  [[nodiscard]] std::string shown(const Tree& leaf) const;
  [[nodiscard]] std::string unit(Dimension dimension) const {
    return display_unit(dimension, units_).symbol;
  }
  [[nodiscard]] const std::string& text() const { return text_; }

  /// A number without its unit, for a table. A cell shows round-off as 0.
  [[nodiscard]] std::string figure(double value, Dimension dimension) const;
  [[nodiscard]] std::string cell(const Tree& leaf) const;

 private:
  DisplayUnits units_;
  double height_;
  double squash_load_;
  std::string text_;
};

/// The heading of a `crack_width`. An earlier release's has no `code`.
inline std::string crack_title(const Tree& crack) {
  const bool is_jsce = crack.find("code") != nullptr && crack.text("code") == "jsce";
  return is_jsce ? "Crack width (JSCE)" : "Crack width (EC2)";
}

/// What the terminal and the report both say of shear.
struct ShearText {
  struct Finding {
    std::string text;
    bool is_adverse = false;
  };

  TextRows table;  ///< titles, units, and a row for each method but those of flexure; or empty
  std::string footnote;
  std::vector<Finding> findings;  ///< the verdict, and the check of any design shear
  std::string dissent;            ///< the methods that would give the other verdict, if any
};
ShearText shear_text(const Tree& results);

/// The ratios to each measured curve, under a row of titles. Empty if there is none.
TextRows measured_rows(const Tree& results);
extern const std::string_view kMeasuredNote;  ///< what those ratios are

// Each adds an analysis's lines, from the whole results.
void summarise_beam(const Tree& results, SummaryText& text);
void summarise_moment_curvature(const Tree& results, SummaryText& text);
void summarise_ultimate(const Tree& results, SummaryText& text);
void summarise_state(const Tree& results, SummaryText& text);
void summarise_interaction(const Tree& results, SummaryText& text);
void summarise_cyclic(const Tree& results, SummaryText& text);
void summarise_shear(const Tree& results, SummaryText& text);

}  // namespace mphi
