#include <fmt/format.h>

#include <string>
#include <vector>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/model/limits.hpp"
#include "mphi/engine/python/binding.hpp"

namespace mphi::python {
namespace {

/// Turns Python's values into Input, and knows the key that it is at.
class Converter {
 public:
  explicit Converter(std::string key) : root_(std::move(key)) {}

  Input convert(nb::handle value, int depth) {
    PyObject* const object = value.ptr();
    if (depth > kMostNesting) refuse("is nested too deeply");
    // Lists that share their items can stand for more values than memory holds.
    if (++count_ > kMostModelBytes / 2) refuse("brings the model past the limit on its size");
    if (PyBool_Check(object)) return {object == Py_True};
    if (PyFloat_Check(object) || PyLong_Check(object)) return {number(value)};
    if (PyUnicode_Check(object)) return {text(value)};
    if (PyDict_Check(object)) return {table(nb::borrow<nb::dict>(value), depth)};
    if (PyList_Check(object) || PyTuple_Check(object) || PyRange_Check(object)) {
      return {list(value, depth)};
    }
    const auto is_a = [&](const char* module, const char* type) {
      return nb::isinstance(value, nb::module_::import_(module).attr(type));
    };
    // A quantity of pint or astropy has `tolist` too, and would lose its unit.
    if (nb::hasattr(value, "units") || nb::hasattr(value, "unit")) {
      refuse("has a unit that mphi cannot read; write it as text, such as \"30 MPa\"");
    }
    if (is_a("numpy", "floating") || is_a("decimal", "Decimal")) return {number(value)};
    if (nb::hasattr(value, "tolist")) return convert(value.attr("tolist")(), depth + 1);
    if (is_a("numbers", "Real")) return {number(value)};
    if (is_a("collections.abc", "Mapping")) {
      nb::dict items;
      items.update(value);
      return {table(items, depth)};
    }
    refuse(fmt::format("must be a number, text, a bool, a list or a dict, not {}",
                       nb::inst_name(value).c_str()));
  }

 private:
  [[noreturn]] void refuse(std::string cause) const {
    PyErr_Clear();
    std::string key = root_;
    for (const auto& [name, index] : path_) {
      key += (key.empty() ? "" : ".") + (name != nullptr ? *name : std::to_string(index));
    }
    throw InputError(Problem{.key = std::move(key), .cause = std::move(cause)});
  }

  [[nodiscard]] double number(nb::handle value) const {
    const double read = PyFloat_AsDouble(value.ptr());
    if (read == -1 && PyErr_Occurred() != nullptr) refuse("is past the range of a float");
    return read;
  }

  [[nodiscard]] std::string text(nb::handle value) const {
    Py_ssize_t size = 0;
    const char* const bytes = PyUnicode_AsUTF8AndSize(value.ptr(), &size);
    if (bytes == nullptr) refuse("has text that is not valid Unicode");
    return {bytes, static_cast<std::size_t>(size)};
  }

  /// A table's key, or with none a list's index.
  struct Step {
    const std::string* name = nullptr;
    std::size_t index = 0;
  };

  Input child(Step step, nb::handle value, int depth) {
    path_.push_back(step);
    Input input = convert(nb::borrow(value), depth + 1);
    path_.pop_back();
    return input;
  }

  Input::Table table(const nb::dict& items, int depth) {
    Input::Table entries;
    entries.reserve(items.size());
    for (const auto [key, value] : items) {
      if (!PyUnicode_Check(key.ptr())) {
        refuse(fmt::format("the key {} must be text", nb::repr(key).c_str()));
      }
      if (value.is_none()) continue;
      Input::Entry& entry = entries.emplace_back(Input::Entry{text(key)});
      entry.input = child({&entry.key}, value, depth);
    }
    return entries;
  }

  Input::List list(nb::handle values, int depth) {
    Input::List items;
    for (const nb::handle item : values) {
      items.push_back(child({.index = items.size()}, item, depth));
    }
    return items;
  }

  std::string root_;
  std::vector<Step> path_;
  std::size_t count_ = 0;
};

}  // namespace

Source source_of(nb::handle mapping) {
  Source source{.root = Converter("").convert(mapping, 0)};
  if (!std::holds_alternative<Input::Table>(source.root.value))
    throw nb::type_error("a model must be a mapping");
  return source;
}

std::string toml_of(nb::handle value, const std::string& key) {
  return toml_value(Converter(key).convert(value, 0));
}

nb::object object_of(const Input& input) {
  if (const auto* number = std::get_if<double>(&input.value)) return nb::float_(*number);
  if (const auto* flag = std::get_if<bool>(&input.value)) return nb::bool_(*flag);
  if (const auto* text = std::get_if<std::string>(&input.value)) return text_of(*text);
  if (const auto* items = std::get_if<Input::List>(&input.value)) {
    nb::list list;
    for (const Input& item : *items) list.append(object_of(item));
    return list;
  }
  nb::dict table;
  for (const Input::Entry& entry : std::get<Input::Table>(input.value)) {
    table[text_of(entry.key)] = object_of(entry.input);
  }
  return table;
}

}  // namespace mphi::python
