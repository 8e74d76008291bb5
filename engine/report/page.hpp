#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "mphi/engine/io/xml.hpp"
#include "mphi/engine/results/summary_text.hpp"
#include "mphi/engine/results/tree.hpp"

namespace mphi::report {

/// Whether the flag at `path` is there and true.
bool is_set(const Tree& inputs, std::string_view path);

struct Table {
  std::vector<std::string> titles;
  std::vector<std::string> units;  ///< under the titles; may be short
  TextRows rows;
  std::size_t text_columns = 1;  ///< these are set left, and the others right
};

struct Figure {
  std::string svg;
  std::string caption;
};

/// A report's HTML. Every argument is plain text, except a figure's SVG.
///
/// The page remembers which results it has shown, so that values() can list all the others.
class Page {
 public:
  /// The sizes of the subject, in N and mm, beside which a result may be mere round-off.
  struct Scale {
    double force = 0;
    double length = 1;
  };

  Page(std::string_view title, std::string_view subtitle, DisplayUnits units, Scale scale);

  /// A numbered heading.
  void chapter(std::string_view title);
  void heading(std::string_view title);
  void paragraph(std::string_view text);
  void note(std::string_view text);
  void list(const std::vector<std::string>& items);
  /// Boxes that catch the eye, in black and white too. Nothing is added for an empty list.
  void alert(std::string_view title, const std::vector<std::string>& items);
  void finding(std::string_view text, bool is_adverse);
  void listing(std::string_view text);
  void table(const Table& table);
  /// Boxes with a label, and room to write in those that are empty.
  void title_block(const std::vector<std::pair<std::string, std::string>>& cells);
  /// Each row is a symbol, its formula, that with numbers, and the result in one or two units.
  void steps(const TextRows& rows);
  /// Side by side, as many as fit.
  void figures(const std::vector<Figure>& figures);

  /// The values under `tree` that have not been shown, a row for each group. Of a long array only
  /// the length is given.
  void values(const Tree& tree, const std::string& path);
  /// Likewise, but whole and to seven digits, with a mark on the keys in `defaults`.
  void inputs(const Tree& tree, const std::vector<std::string>& defaults);
  /// Counts the node at `path`, if there is one, as shown, and returns it.
  const Tree* take(const Tree& tree, std::string_view path);
  [[nodiscard]] bool is_taken(const Tree& node) const { return taken_.contains(&node); }
  /// Counts every array of numbers under `tree` as shown.
  void take_arrays(const Tree& tree);

  /// Without the unit. Round-off is "0", and what is not finite is a dash.
  [[nodiscard]] std::string number(double value, Dimension dimension) const;
  /// The leaf at `path`, without its unit, or a dash. It counts as shown.
  std::string cell(const Tree& tree, std::string_view path);
  /// With the unit.
  [[nodiscard]] std::string shown(double value, Dimension dimension) const;
  [[nodiscard]] std::string shown(const Tree& leaf) const;
  [[nodiscard]] DisplayUnit unit(Dimension dimension) const;
  [[nodiscard]] const DisplayUnits& units() const { return units_; }

  [[nodiscard]] std::string html() const;

 private:
  using Defaults = const std::vector<std::string>*;  ///< null for results
  [[nodiscard]] std::string leaf_text(const Tree& leaf, bool is_input) const;
  [[nodiscard]] std::string rows_of(const Tree& tree, const std::string& path,
                                    Defaults defaults) const;
  void element(std::string_view name, std::string_view style, std::string_view text);

  std::string title_;
  std::string body_;
  DisplayUnits units_;
  Scale scale_;
  int chapters_ = 0;
  std::set<const Tree*> taken_;
};

}  // namespace mphi::report
