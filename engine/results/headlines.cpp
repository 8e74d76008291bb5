#include <array>

#include "mphi/engine/results/summary_text.hpp"

namespace mphi {

std::vector<NamedTree> headlines_of(const Tree& results) {
  struct Headline {
    std::string_view title;
    std::string_view path;
  };
  constexpr std::array kHeadlines = std::to_array<Headline>({
      {"Moment–curvature: cracking moment", "moment_curvature.events.cracking.moment"},
      {"Moment–curvature: moment at first yield", "moment_curvature.events.first_yield.moment"},
      {"Moment–curvature: peak moment", "moment_curvature.events.peak.moment"},
      {"Moment–curvature: curvature ductility", "moment_curvature.ductility"},
      {"Moment–curvature: failure", "moment_curvature.events.ultimate.cause"},
      {"Ultimate state: peak moment", "ultimate.peak_moment"},
      {"Ultimate state: failure", "ultimate.cause"},
      {"State: stress at the top", "state.top_stress"},
      {"State: stress at the bottom", "state.bottom_stress"},
      {"State: crack width", "state.crack_width.width"},
      {"Interaction: greatest compression", "interaction.max_compression"},
      {"Interaction: greatest tension", "interaction.max_tension"},
      {"Cycles: residual curvature", "cyclic.residual_curvature"},
      {"Cycles: failure", "cyclic.failure.cause"},
      {"Beam: load at shear failure", "beam.shear_failure.load"},
      {"Beam: cracking load", "beam.events.cracking.load"},
      {"Beam: peak load in flexure", "beam.events.peak.load"},
      {"Beam: load factor at the peak", "beam.events.peak.load_factor"},
      {"Beam: deflection in service", "beam.events.service.deflection"},
      {"Beam: flexural failure", "beam.events.ultimate.cause"},
  });
  std::vector<NamedTree> found;
  for (const Headline& headline : kHeadlines) {
    // Under an `angle`, the moment that counts is the one in that direction.
    const Tree* leaf = results.find(std::string(headline.path) + "_along");
    if (leaf == nullptr) leaf = results.find(headline.path);
    if (leaf != nullptr) found.push_back({std::string(headline.title), leaf});
  }
  for (const Tree::Entry& tendon : children_of(results, "state.tendons")) {
    if (const Tree* loss = tendon.tree.find("loss")) {
      found.push_back({"State: loss with time in tendons." + tendon.name, loss});
    }
  }
  for (const Tree::Entry& load : children_of(results, "interaction.loads")) {
    found.push_back({"Interaction: utilisation under " + load.name, &load.tree.at("utilisation")});
  }
  return found;
}

}  // namespace mphi
