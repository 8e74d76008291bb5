#include "mphi/engine/page/workbench.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "mphi/engine/curves/measured.hpp"
#include "mphi/engine/io/json.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/starters.hpp"
#include "mphi/engine/model/toml_editor.hpp"
#include "mphi/engine/report/overview.hpp"
#include "mphi/engine/run.hpp"
#include "mphi/solvers/errors.hpp"

namespace mphi::page {
namespace {

using Json = nlohmann::json;

/// What `work` gives, or its problems.
std::string answer(const auto& work) {
  Json json;
  const auto add = [&](const Problem& problem) {
    json["problems"].push_back(
        {{"line", problem.line}, {"key", problem.key}, {"cause", problem.cause}});
  };
  try {
    json = work();
  } catch (const InputError& error) {
    std::ranges::for_each(error.problems(), add);
  } catch (const CapacityError& error) {
    add({.cause = error.what()});
  } catch (const std::bad_alloc&) {
    add({.cause = "not enough memory for this model; use fewer points, layers or bars"});
  } catch (const std::exception& error) {
    add({.cause = fmt::format("{}. This is a bug in mphi. Please report it with the model.",
                              error.what())});
  }
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json field_of(const FormField& field, UnitSystem system) {
  Json json{
      {"name", field.name}, {"value", field.value},    {"unit", ""}, {"help", ""}, {"fallback", ""},
      {"isWhole", false},   {"choices", Json::array()}};
  if (field.key == nullptr) return json;
  const Key& key = *field.key;
  json["help"] = key.help;
  json["unit"] = bare_symbol(key.measure.dimension, system);
  json["isWhole"] = key.type == Key::Type::whole;
  if (key.type == Key::Type::flag) json["choices"] = {"true", "false"};
  if (key.type == Key::Type::choice && key.form == Key::Form::one) {
    for (const Choice& choice : key.choices()) json["choices"].push_back(choice.name);
  }
  if (const std::optional<double> value = default_of(key); value && std::isfinite(*value)) {
    json["fallback"] = key.type == Key::Type::flag ? std::string(*value != 0 ? "true" : "false")
                       : key.type == Key::Type::choice
                           ? std::string(key.choices()[static_cast<std::size_t>(*value)].name)
                           : display_number(*value / scale_of(key.measure.dimension, system));
  }
  return json;
}

}  // namespace

std::string examples() {
  return answer([] {
    Json list;
    for (const Starter& starter : starter_models())
      list.push_back({{"name", starter.name}, {"title", starter.title}, {"text", starter.text}});
    return list;
  });
}

std::string decoded(const std::string& bytes, const std::string& file) {
  return answer([&] { return Json{{"text", decode_text(bytes, file)}}; });
}

std::string form(const std::string& text) {
  return answer([&] {
    const Source source = parse_source(text);
    const std::string* units = text_of(source.root, "units");
    const UnitSystem system =
        unit_system_named(units != nullptr ? *units : "").value_or(UnitSystem::n_mm);
    Json tables;
    for (const FormTable& table : form_of(text)) {
      Json fields;
      for (const FormField& field : table.fields) fields.push_back(field_of(field, system));
      tables.push_back({{"path", table.path}, {"help", table.help}, {"fields", fields}});
    }
    return Json{{"tables", tables}};
  });
}

std::string edited(const std::string& text, const std::string& table, const std::string& name,
                   const std::string& value) {
  return answer([&] {
    return Json{{"text", with_value(text, Json::parse(table).get<std::vector<std::string>>(), name,
                                    value)}};
  });
}

void Workbench::clear_measured() { measured_.clear(); }

void Workbench::add_measured(const std::string& file, const std::string& bytes) {
  measured_.push_back({file, bytes});
}

const Tree& Workbench::results_of(const std::string& text, std::optional<Run>& kept) {
  if (!kept || kept->text != text) kept = {text, run(read_model(parse_source(text)))};
  return kept->results;
}

std::string Workbench::view(const std::string& text, const std::string& pinned, bool is_whole) {
  return answer([&] {
    if (current_ && current_->text == pinned && (!pinned_ || pinned_->text != pinned))
      pinned_ = current_;
    shown_ = results_of(text, current_);
    std::vector<std::string> notes;
    for (const auto& [name, bytes] : measured_) {
      try {
        for (auto& curve : read_measured(open_table(name, bytes, measured_query(shown_)), shown_))
          mphi::add_measured(std::move(curve), shown_);
      } catch (const InputError& error) {
        notes.emplace_back(error.what());
      }
    }
    if (is_whole) return Json{{"html", html_report(shown_)}, {"notes", notes}};
    std::vector<NamedResults> all{{pinned.empty() ? "calculated" : "now", shown_}};
    if (!pinned.empty()) all.push_back({"pinned", results_of(pinned, pinned_)});
    return Json{{"html", html_overview(all)}, {"notes", notes}};
  });
}

const std::string& Workbench::output(const std::string& format) {
  return output_ = format == "html"   ? html_report(shown_)
                   : format == "json" ? to_json(shown_) + "\n"
                                      : table_bytes(result_sheets(shown_), "curves." + format);
}

}  // namespace mphi::page
