#pragma once

#include <string>
#include <vector>

#include "mphi/engine/examples.hpp"
#include "mphi/engine/model/input.hpp"

namespace mphi {

struct Starter {
  std::string name;  ///< the file's, without its extension
  std::string title;
  std::string text;
};

/// The models at the top of examples/.
inline std::vector<Starter> starter_models() {
  std::vector<Starter> found;
  for (const auto& [path, text] : example_files()) {
    if (!path.ends_with(".toml") || path.find('/') != std::string_view::npos) continue;
    const Source source = parse_source(std::string(text));
    found.push_back({std::string(path.substr(0, path.rfind('.'))), *text_of(source.root, "title"),
                     source.text});
  }
  return found;
}

}  // namespace mphi
