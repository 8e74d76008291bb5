#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/model/keys.hpp"
#include "mphi/engine/model/limits.hpp"
#include "mphi/engine/tree.hpp"
#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/sections/strain_plane.hpp"

namespace mphi {

/// What reading a whole model has found so far.
struct Findings {
  const Source* source = nullptr;
  UnitSystem units = UnitSystem::n_mm;
  bool keeps_values = true;  ///< whether to record the values read and the defaults taken
  std::vector<Problem> problems;
  std::vector<Problem> warnings;
  std::vector<std::string> unknown_keys;
  std::vector<std::string> defaults;  ///< dotted keys
  std::vector<Problem> slips;         ///< the warnings that are of a slip of units
  DisplayUnits display = units;
};

/// Reads one table by its declared keys. A mistake never throws: it is added to the Findings and a
/// harmless value comes back, so that all of a file's mistakes are reported at once. Asking for a
/// key that is not declared throws std::logic_error.
class Fields {
 public:
  using Reader = std::function<void(Fields&)>;

  Fields(const Input& table, const Keys& keys, Findings& findings, const Fields* parent = nullptr,
         std::string_view name = "");

  bool has(std::string_view key);
  /// Which one of the key and its rivals is present. None or several is a mistake, and gives "".
  std::string_view one_of(std::string_view key, bool is_needed = true);

  /// Reads each key that is bound to a member of the object.
  template <class Owner>
  Owner& fill(Owner& object) {
    fill(&Binding::kTag<Owner>, &object);
    return object;
  }
  template <class Owner>
  Owner filled() {
    Owner object;
    return std::move(fill(object));
  }

  // Numbers come back in N and mm. `fallback` is a default that depends on other values. An
  // optional list, pair or text that is absent comes back empty.
  double number(std::string_view key, std::optional<double> fallback = {});
  std::optional<double> optional_number(std::string_view key);
  std::vector<double> numbers(std::string_view key);
  bool flag(std::string_view key, std::optional<bool> fallback = {});
  std::string text(std::string_view key);
  std::vector<std::string> texts(std::string_view key);
  /// The index of the choice, whose own keys then join the table. If it has some and is in doubt,
  /// the table's other keys are not judged.
  std::optional<std::size_t> choice(std::string_view key);
  Point pair(std::string_view key);
  std::vector<Point> pairs(std::string_view key);
  /// An item that is a table goes to `read`.
  std::vector<std::vector<Point>> pair_lists(std::string_view key, const Reader& read);

  /// Reads a sub-table, or each one of a list or of those that are named. Says whether it is given.
  bool table(std::string_view key, const auto& read) { return read_table(key, std::cref(read)); }
  /// For each KEY.NAME in the order of the names, gives the fields in which NAME is a key.
  void each_name(std::string_view key, const std::function<void(Fields&, std::string_view)>& read);

  /// `key` is relative to this table; empty for the table itself.
  void refuse(std::string_view key, std::string cause);
  /// Refuses text that is none of the key's choices, and suggests one.
  void refuse_choice(std::string_view key, std::string_view given);
  /// `key` is a whole dotted key, which may lie in another table.
  void refuse_in_model(const std::string& key, std::string cause);
  /// For a conflict between values. A slip of units in this table takes the blame, and else a given
  /// stress takes it from a key that was left to its default.
  void refuse_conflict(std::string_view key, const std::string& cause);
  /// Warns that a value looks like a slip of units, unless that has been said.
  void warn_of_slip(std::string_view key, std::string cause);
  void warn(std::string_view key, std::string cause);
  /// Adds a value that was worked out to the record of inputs.
  void record(std::string_view key, Tree::Value value, Dimension dimension = kRatio);
  /// A number in N and mm that is read in place of `key` if the table takes it and lacks it.
  void preset(std::string_view key, double value);
  /// Makes a sub-table that is absent read as an empty one.
  void assume_table(std::string_view key);
  /// Reads a table that the model does not use: only an unknown key is a mistake in it.
  void read_unused(const std::function<void()>& read);
  /// For a table whose kind is unknown, so that its other keys cannot be judged.
  void skip_the_rest() { skipped_ = true; }

  /// Whether this table has had no mistake.
  [[nodiscard]] bool ok() const { return findings_.problems.size() == earlier_problems_; }
  /// Whether it has no warning and no unknown key either.
  [[nodiscard]] bool is_faultless() const {
    return ok() && findings_.warnings.size() == earlier_warnings_ &&
           matched_ == entries_of(&table_).size();
  }
  /// Calls `make` if there has been no mistake, and takes an InvalidParameter as one.
  template <class Make>
  void build(Make make) {
    try {
      if (ok()) make();
    } catch (const InvalidParameter& error) {
      refuse_conflict(error.key(), error.cause());
    }
  }

  [[nodiscard]] std::string name() const { return std::string(name_); }
  [[nodiscard]] const Input& input() const { return table_; }
  [[nodiscard]] UnitSystem units() const { return findings_.units; }
  /// For a message, in the units that the model's author reads.
  [[nodiscard]] std::string shown(double value, Dimension dimension) const {
    return display(value, dimension, findings_.display);
  }
  /// Reports the unknown keys, and gives up the values that were read.
  Tree finish();

 private:
  /// A declared key, and what the table holds for it.
  struct Slot {
    std::string_view name;
    const Key* key = nullptr;
    const Input* given = nullptr;
    std::optional<double> value;  ///< a preset, or the number that was read
  };

  void add_keys(const Keys& keys);
  void refuse_unknown_keys();
  void refuse_rivals(const Slot& slot);
  Slot& slot_of(std::string_view key);
  Slot& slot_spelt(std::string_view key);
  /// What is given, or null. A required key is then missing.
  const Input* take(const Slot& slot);
  void fill(const char* owner, void* object);
  double read_number(Slot& slot, std::optional<double> fallback);
  double number_from(const Slot& slot, const Input& input);
  double checked(const Slot& slot, double value);
  /// Warns of a value, or the largest of a list, that looks like a slip of units.
  void check_size(const Slot& slot, double value);
  /// Whether the results are to list the default of a key that is absent, which is then noted.
  bool notes_default(const Slot& slot);
  std::span<const Input> items_of(const Slot& slot, const Input* input, const char* example);
  Point pair_from(const Slot& slot, const Input& input);
  std::vector<Point> pairs_from(const Slot& slot, const Input* input);
  bool read_table(std::string_view key, const Reader& read);
  void read_child(std::string_view name, const Input& input, const Keys& keys, const Reader& read);
  [[nodiscard]] std::string path_to(std::string_view key) const;
  [[nodiscard]] Problem problem_at(std::string_view key, std::string cause) const;

  const Input& table_;
  Findings& findings_;
  const Fields* parent_;
  std::string_view name_;
  std::size_t earlier_problems_;
  std::size_t earlier_warnings_;
  std::vector<Slot> slots_;
  std::size_t matched_ = 0;  ///< how many of the table's entries have a slot
  Tree values_;
  bool skipped_ = false;
};

Matrix matrix_of(const std::vector<Point>& points);

}  // namespace mphi
