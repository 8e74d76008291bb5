#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <atomic>
#include <mutex>

#include "mphi/engine/io/atomic_file.hpp"
#include "mphi/engine/io/hdf5.hpp"
#include "mphi/engine/io/json.hpp"
#include "mphi/engine/io/output_names.hpp"
#include "mphi/engine/python/binding.hpp"
#include "mphi/engine/report/report.hpp"
#include "mphi/engine/results/description.hpp"
#include "mphi/engine/run.hpp"

namespace mphi::python {
namespace {

using Path = std::filesystem::path;
using Texts = std::vector<std::string>;

/// A name may hold a dot, as a batch's notes do, so a child's name comes before a dotted path.
const Tree& found(const Node& node, std::string_view key) {
  const Tree::Group& children = node.tree().children();
  const auto child = std::ranges::find(children, key, &Tree::Entry::name);
  if (child != children.end()) return child->tree;
  const Tree* tree = key.empty() ? nullptr : node.tree().find(key);
  if (tree == nullptr) throw nb::key_error(std::string(key).c_str());
  return *tree;
}

/// Arrays are read-only views, which keep `owner` alive.
nb::object leaf_object(const Tree::Value& value, nb::handle owner) {
  using View = nb::ndarray<nb::numpy, const double>;
  if (const auto* number = std::get_if<double>(&value)) return nb::float_(*number);
  if (const auto* whole = std::get_if<long long>(&value)) return nb::int_(*whole);
  if (const auto* text = std::get_if<std::string>(&value)) return text_of(*text);
  if (const auto* numbers = std::get_if<std::vector<double>>(&value)) {
    return nb::cast(View(numbers->data(), {numbers->size()}, owner));
  }
  if (const auto* matrix = std::get_if<Matrix>(&value)) {
    return nb::cast(View(matrix->values.data(), {matrix->rows(), matrix->columns}, owner));
  }
  return list_of(std::get<Texts>(value));
}

bool is_group(const Tree& tree) { return std::holds_alternative<Tree::Group>(tree.value()); }

/// A dict for a group, and a leaf_state for a leaf.
nb::object state_of(const Tree& tree) {
  if (!is_group(tree)) return leaf_state(tree.value(), tree.dimension());
  nb::dict group;
  for (const Tree::Entry& entry : tree.children()) {
    group[text_of(entry.name)] = state_of(entry.tree);
  }
  return group;
}

Tree::Value value_from(nb::handle value) {
  if (nb::isinstance<nb::float_>(value)) return nb::cast<double>(value);
  if (nb::isinstance<nb::int_>(value)) return nb::cast<long long>(value);
  if (nb::isinstance<nb::str>(value)) return nb::cast<std::string>(value);
  if (nb::isinstance<nb::list>(value)) return nb::cast<Texts>(value);
  const auto array = nb::cast<nb::ndarray<const double, nb::c_contig, nb::device::cpu>>(value);
  std::vector<double> numbers(array.data(), array.data() + array.size());
  if (array.ndim() == 2) return Matrix{array.shape(1), std::move(numbers)};
  return numbers;
}

Tree tree_from(nb::handle state) {
  if (!nb::isinstance<nb::dict>(state)) {
    const auto power = [&](int index) { return nb::cast<int>(state[1][index]); };
    return Tree(value_from(nb::object(state[0])), {power(0), power(1), power(2)});
  }
  Tree tree;
  for (const auto [name, child] : nb::borrow<nb::dict>(state)) {
    tree.set(nb::cast<std::string_view>(name), tree_from(child));
  }
  return tree;
}

}  // namespace

struct Solution {
  /// So many single results cost about as much as the whole tree.
  static constexpr int kMostSingleReads = 24;

  explicit Solution(Model read) : model(std::move(read)), results(analyse(model)) {}

  const Tree& whole() {
    std::call_once(is_made, [&] { tree = tree_of(model, results); });
    reads = kMostSingleReads;
    return tree;
  }

  Model model;
  Results results;
  std::atomic<int> reads = 0;
  std::once_flag is_made;
  Tree tree;
};

Node::Node(Model model) : solution_(std::make_shared<Solution>(std::move(model))) {}

const Tree& Node::tree() const { return tree_ ? *tree_ : solution_->whole().at(path_); }

nb::list Node::warnings() const { return list_of(solution_->results.warnings); }

nb::object Node::get(std::string_view key, nb::handle self) const {
  if (!tree_ && !key.empty() && solution_->reads < Solution::kMostSingleReads) {
    ++solution_->reads;
    std::string path = path_;
    (path += path.empty() ? "" : ".") += key;
    Node single(tree_of(solution_->model, solution_->results, Selection({&path, 1}, false)));
    if (const Tree* part = single.tree_->find(path)) {
      if (is_group(*part)) return nb::cast(Node(nullptr, solution_, std::move(path)));
      return leaf_object(part->value(), nb::cast(std::move(single)));
    }
  }
  const Tree& part = found(*this, key);
  if (!is_group(part)) return leaf_object(part.value(), self);
  using Shared = std::shared_ptr<const Tree>;
  return nb::cast(Node(tree_ ? Shared(tree_, &part) : Shared(solution_, &part), nullptr, ""));
}

nb::str text_of(std::string_view text) {
  PyObject* const decoded =
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

nb::object array_of(std::vector<double> values, std::initializer_list<std::size_t> shape) {
  auto* held = new std::vector<double>(std::move(values));
  const nb::capsule owner(
      held, [](void* pointer) noexcept { delete static_cast<std::vector<double>*>(pointer); });
  return nb::cast(nb::ndarray<nb::numpy, double>(held->data(), shape, owner));
}

nb::tuple leaf_state(Tree::Value value, Dimension dimension) {
  const nb::tuple powers = nb::make_tuple(dimension.force, dimension.length, dimension.angle);
  if (auto* numbers = std::get_if<std::vector<double>>(&value)) {
    const std::size_t size = numbers->size();
    return nb::make_tuple(array_of(std::move(*numbers), {size}), powers);
  }
  if (auto* matrix = std::get_if<Matrix>(&value)) {
    const std::size_t rows = matrix->rows();
    return nb::make_tuple(array_of(std::move(matrix->values), {rows, matrix->columns}), powers);
  }
  return nb::make_tuple(leaf_object(value, {}), powers);
}

void bind_results(nb::module_& module) {
  const nb::call_guard<nb::gil_scoped_release> unlocked;
  nb::class_<Node>(module, "Node")
      .def("__init__", [](Node* node, const nb::dict& state) { new (node) Node(tree_from(state)); })
      .def("state", [](const Node& node) { return state_of(node.tree()); })
      .def("warnings", &Node::warnings)
      .def("names",
           [](const Node& node) { return list_of(node.tree().children(), &Tree::Entry::name); })
      .def("get", [](nb::pointer_and_handle<Node> node,
                     std::string_view key) { return node.p->get(key, node.h); })
      .def("units",
           [](const Node& node, std::string_view key) {
             const Tree& tree = found(node, key);
             const bool has_units = !is_group(tree) &&
                                    !std::holds_alternative<std::string>(tree.value()) &&
                                    !std::holds_alternative<Texts>(tree.value());
             return has_units ? symbol_of(tree.dimension()) : "";
           })
      .def(
          "json", [](const Node& node) { return to_json(node.tree()); }, unlocked)
      .def(
          "html", [](const Node& node) { return html_report(node.tree()); }, unlocked)
      .def(
          "summary", [](const Node& node) { return summary(node.tree()); }, unlocked)
      .def(
          "save", [](const Node& node, const Path& path) { write_hdf5(node.tree(), path); },
          unlocked);
  module.def(
      "load", [](const Path& path) { return Node(read_hdf5(path)); }, unlocked);
  module.def("write_file", [](const Path& path, const nb::bytes& bytes) {
    const std::string_view content(bytes.c_str(), bytes.size());
    const nb::gil_scoped_release released;
    write_file(path, content);
  });
  module.def("misleading_name", [](const Path& path, std::string_view kind) {
    const OutputFormat format = kind == "html"    ? OutputFormat::html
                                : kind == "table" ? OutputFormat::table
                                                  : OutputFormat::hdf5;
    return text_of(misleading_name(path, format).value_or(""));
  });
  module.def("refuse_overwriting", &refuse_overwriting);
}

}  // namespace mphi::python
