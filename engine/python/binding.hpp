#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "mphi/engine/model/model.hpp"

// The parts of the module mphi._core, which only the package mphi uses.

namespace mphi::python {

namespace nb = nanobind;

using Numbers = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// A model's typed results. The whole tree is made only when it is needed.
struct Solution;

/// A place in a results tree, which it keeps alive. Only what is asked for becomes Python objects.
class Node {
 public:
  explicit Node(Tree root) : tree_(std::make_shared<const Tree>(std::move(root))) {}
  /// Runs the model.
  explicit Node(Model model);

  [[nodiscard]] const Tree& tree() const;
  /// Of a model that this node ran.
  [[nodiscard]] nb::list warnings() const;
  /// A Node for a group, and else the value. `self` is this node's Python object.
  [[nodiscard]] nb::object get(std::string_view key, nb::handle self) const;

 private:
  Node(std::shared_ptr<const Tree> tree, std::shared_ptr<Solution> solution, std::string path)
      : tree_(std::move(tree)), solution_(std::move(solution)), path_(std::move(path)) {}

  std::shared_ptr<const Tree> tree_;  ///< null where the next two give the place
  std::shared_ptr<Solution> solution_;
  std::string path_;
};

/// A mapping with a model file's keys. Throws InputError.
Source source_of(nb::handle mapping);
/// One value of a model as TOML on one line. `key` is for messages.
std::string toml_of(nb::handle value, const std::string& key);
nb::object object_of(const Input& input);

/// A leaf's value with its dimension, as results are pickled. Numbers are moved, not copied.
nb::tuple leaf_state(Tree::Value value, Dimension dimension);
/// An array that owns the values.
nb::object array_of(std::vector<double> values, std::initializer_list<std::size_t> shape);
/// Bytes that are not UTF-8, as a file's name may have, are replaced.
nb::str text_of(std::string_view text);
/// The text of each item, or of a member of it.
template <class Items, class Name = std::identity>
nb::list list_of(const Items& items, Name name = {}) {
  nb::list texts;
  for (const auto& item : items) texts.append(text_of(std::invoke(name, item)));
  return texts;
}

void bind_results(nb::module_& module);
void bind_batch(nb::module_& module);
void bind_curves(nb::module_& module);
void bind_validation(nb::module_& module);

}  // namespace mphi::python
