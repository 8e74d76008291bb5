#include "mphi/engine/batch/cases.hpp"
#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

/// Gives back the lines that a CaseModel takes away, to the keys that the file has.
void restore_lines(const Input& original, Input& changed) {
  auto* entries = std::get_if<Input::Table>(&changed.value);
  if (entries != nullptr || changed.line == 0) changed.line = original.line;
  if (entries == nullptr) return;
  for (Input::Entry& entry : *entries) {
    if (const Input* earlier = child_of(original, entry.key)) restore_lines(*earlier, entry.input);
  }
}

}  // namespace

Source with_settings(const Source& model, std::span<const std::string> settings,
                     const std::string& origin) {
  if (settings.empty()) return model;
  CaseTable table{.file = origin, .mark = DecimalMark::assumed_point};
  CsvRow row;
  for (const std::string_view setting : settings) {
    const std::size_t sign = setting.find('=');
    const std::string_view key = trimmed(setting.substr(0, sign));
    std::string_view value =
        sign != std::string_view::npos ? trimmed(setting.substr(sign + 1)) : "";
    if (value.size() > 1 && (value[0] == '"' || value[0] == '\'') && value.ends_with(value[0]))
      value = trimmed(value.substr(1, value.size() - 2));
    if (key.empty() || value.empty() || split_header(key).header.kind != Header::Kind::key) {
      throw InputError(
          {table.file, 0, "",
           in_quotes(setting) + " must be a model's KEY=VALUE, such as bars.bottom.count=3"});
    }
    table.header.cells.emplace_back(key);
    row.cells.emplace_back(value);
  }
  const std::vector<Header> headers = read_headers(model, table, {&row, 1});
  Source changed{model.file, "", CaseModel(model, headers, table.mark).with(row)->root,
                 model.code_page};
  restore_lines(model.root, changed.root);
  return changed;
}

}  // namespace mphi
