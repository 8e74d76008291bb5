#include "mphi/engine/model/json_schema.hpp"

#include <fmt/format.h>

#include <cctype>
#include <cmath>
#include <nlohmann/json.hpp>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/keys.hpp"

namespace mphi {
namespace {

using Json = nlohmann::ordered_json;

Json schema_of(const Keys& keys);

/// A pattern for a name in any letter case, since JSON Schema has no flag for that.
std::string in_any_case(std::string_view name) {
  std::string pattern;
  for (const unsigned char letter : name) {
    pattern += fmt::format("[{:c}{:c}]", std::tolower(letter), std::toupper(letter));
  }
  return "^\\s*" + pattern + "\\s*$";
}

/// Editors offer the names in `enum`.
Json named_schema(const Key& key) {
  Json names = Json::array();
  std::string pattern;
  for (const Choice& choice : key.choices()) {
    names.push_back(choice.name);
    pattern += (pattern.empty() ? "" : "|") + in_any_case(choice.name);
  }
  Json other{{"type", "string"}};
  if (key.type == Key::Type::choice) other["pattern"] = pattern;
  return {{"anyOf", {{{"enum", names}}, other}}};
}

Json list_schema(const Json& item) { return {{"type", "array"}, {"items", item}}; }

Json value_schema(const Key& key) {
  using enum Key::Type;
  if (key.type == table) return schema_of(*key.keys);
  if (key.choices != nullptr) return named_schema(key);
  if (key.type == text) return {{"type", "string"}};
  if (key.type == flag) {
    return {{"type", {"boolean", "string"}},
            {"pattern", in_any_case("true") + "|" + in_any_case("false")}};
  }
  // Text holds a number and its unit. Zero passes as positive, since it stands for absent steel.
  Json value{{"type", {key.type == whole ? "integer" : "number", "string"}},
             {"pattern", "[0-9０-９]"}};
  if (std::isfinite(key.range.least)) value["minimum"] = key.range.least;
  if (std::isfinite(key.range.most)) value["maximum"] = key.range.most;
  if (key.type != pair) return value;
  return {{"type", "array"}, {"items", value}, {"minItems", 2}, {"maxItems", 2}};
}

Json default_json(const Key& key, double value) {
  if (key.type == Key::Type::flag) return value != 0;
  if (key.type == Key::Type::choice) return key.choices()[static_cast<std::size_t>(value)].name;
  if (key.measure.dimension != kRatio && value != 0) {
    return fmt::format("{} {}", value, symbol_of(key.measure.dimension));  // true in any `units`
  }
  return value == std::floor(value) ? Json(std::lround(value)) : Json(value);
}

Json schema_of(const Key& key) {
  Json schema = value_schema(key);
  if (key.form == Key::Form::one_or_list) schema = {{"anyOf", {schema, list_schema(schema)}}};
  if (key.form == Key::Form::list) schema = list_schema(schema);
  if (key.form == Key::Form::list_of_lists) {
    schema = list_schema({{"anyOf", {list_schema(schema), schema_of(*key.keys)}}});
  }
  if (key.form == Key::Form::named) schema = {{"type", "object"}, {"additionalProperties", schema}};
  std::string help = std::string(key.help) + ".";
  if (key.measure.dimension != kRatio) {
    schema["x-unit"] = symbol_of(key.measure.dimension);
    help += fmt::format(" In {}, or as `units` says.", symbol_of(key.measure.dimension));
  }
  if (const std::optional<double> value = default_of(key); value && std::isfinite(*value)) {
    const Json& shown = schema["default"] = default_json(key, *value);
    help += " Default: " + shown.dump() + ".";
  }
  schema["description"] = help;
  return schema;
}

/// Adds the keys of one law or shape, which hold where `key` names it. Their names also go among
/// the table's own properties, where every editor looks for keys to offer.
void add_kind(const Key& key, const Choice& kind, const Keys& common, Json& table) {
  Json own = schema_of(*kind.keys);
  for (const auto& [name, property] : own["properties"].items()) {
    Json& help = table["properties"][name]["description"];
    const std::string earlier = help.is_null() ? "" : help.get<std::string>() + "\n\n";
    help = fmt::format("{}{}: {}", earlier, kind.name, property["description"].get<std::string>());
  }
  for_each_key(common, [&](const Key& other) {
    own["properties"][std::string(other.name)] = Json::object();
  });
  Json chosen{{"required", {key.name}}};
  chosen["properties"][std::string(key.name)] = {{"pattern", in_any_case(kind.name)}};
  table["allOf"].push_back({{"if", chosen}, {"then", own}});
}

Json schema_of(const Keys& keys) {
  const auto may_be_idle = [](const Key& key) {
    return key.type == Key::Type::flag || (key.traits & Key::kIdleAtZero) != 0;
  };
  Json table{{"type", "object"}, {"additionalProperties", false}};
  for_each_key(keys, [&](const Key& key) {
    const std::string name(key.name);
    table["properties"][name] = schema_of(key);
    for_each_key(keys, [&](const Key& rival) {
      if (!has_word(key.rivals, rival.name) || may_be_idle(key) || may_be_idle(rival)) return;
      table["dependencies"][name]["not"]["anyOf"].push_back(Json{{"required", {rival.name}}});
    });
    if (key.type != Key::Type::choice || (key.traits & Key::kSetsKind) == 0) return;
    for (const Choice& kind : key.choices()) add_kind(key, kind, keys, table);
  });
  return table;
}

}  // namespace

std::string json_schema() {
  Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "mphi model"}};
  schema.update(schema_of(kModelKeys));
  return schema.dump(2);
}

}  // namespace mphi
