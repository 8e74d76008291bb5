#include <doctest/doctest.h>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/starters.hpp"
#include "mphi/engine/model/toml_editor.hpp"

using namespace mphi;

TEST_CASE("form: an edit changes one value and keeps the rest of the text") {
  struct Edit {
    const char* before;
    std::vector<std::string> table;
    const char* key;
    const char* value;
    const char* after;
  };
  for (const Edit& edit : std::initializer_list<Edit>{
           {"# 梁\n[beam]\nspan = 1_000  # mm\n",
            {"beam"},
            "span",
            "6 m",
            "# 梁\n[beam]\nspan = \"6 m\"  # mm\n"},
           {"bars.\"下端\" = { count = 2, depth = 5 }\n",
            {"bars", "下端"},
            "depth",
            "５０",
            "bars.\"下端\" = { count = 2, depth = 50 }\n"},
           {"[beam]\nspan = 1 # a\n\n[state]\n",
            {"beam"},
            "points",
            "9",
            "[beam]\nspan = 1 # a\npoints = 9\n\n[state]\n"},
           {"[state] # a",
            {"state"},
            "direction",
            "hogging",
            "[state] # a\ndirection = \"hogging\"\n"},
           {"beam.span = 1\n",
            {"beam"},
            "joints",
            "[1, 2]",
            "beam.span = 1\nbeam.joints = [1, 2]\n"},
           {"beam = { span = 1 }\n",
            {"beam"},
            "uniform",
            "true",
            "beam = { span = 1, uniform = true }\n"},
           {"state = {}\n", {"state"}, "moment", "1", "state = { moment = 1 }\n"},
           {"[state]\n", {}, "title", "12 \"a\"", "title = \"12 \\\"a\\\"\"\n[state]\n"},
           {"beam = { span = 1 }\n",
            {"beam"},
            "span",
            "1, x = 2",
            "beam = { span = \"1, x = 2\" }\n"},
           {"[beam]\nspan = 1\npoints = 2 # why\n",
            {"beam"},
            "points",
            "",
            "[beam]\nspan = 1\n# why\n"},
           {"[beam]\nspan = 1\npoints = 2\n", {"beam"}, "span", " ", "[beam]\npoints = 2\n"},
           {"beam = { span = 1, points = 2 }\n", {"beam"}, "points", "", "beam = { span = 1 }\n"},
           {"[bars.a]\nsize = 'D10'\n", {"bars", "a"}, "area", "71", "[bars.a]\narea = 71\n"},
           {"[[shear.opening.bars]]\nfy = 1\n",
            {"shear", "opening", "bars", "0"},
            "area",
            "2",
            "[[shear.opening.bars]]\nfy = 1\narea = 2\n"},
       }) {
    CHECK(with_value(edit.before, edit.table, edit.key, edit.value) == edit.after);
  }
  CHECK_THROWS_AS(with_value("[beam]\n", {"state"}, "moment", "1"), InputError);
  CHECK_THROWS_AS(form_of("[beam"), InputError);
}

TEST_CASE("form: each field of each starter can be written back as it is") {
  for (const Starter& starter : starter_models()) {
    const std::string model = toml_document(parse_source(starter.text).root);
    for (const FormTable& table : form_of(starter.text)) {
      for (const FormField& field : table.fields) {
        CAPTURE(starter.name + ": " + listed(table.path, {}, ".") + "." + field.name);
        if (field.value.empty()) continue;
        const std::string text = with_value(starter.text, table.path, field.name, field.value);
        CHECK(toml_document(parse_source(text).root) == model);
      }
    }
  }
}

TEST_CASE("form: a table offers the keys of its own law, and keeps one that it does not take") {
  const FormTable table = form_of("[materials.a]\nlaw = 'bilinear'\nfc = 30\n").back();
  const auto field = [&](const char* name) {
    return std::ranges::find(table.fields, name, &FormField::name);
  };
  CHECK(field("fy")->key->measure.dimension == kStress);
  CHECK((field("fc")->key == nullptr && field("fc")->value == "30"));
  CHECK((field("fpy") == table.fields.end()));
}
