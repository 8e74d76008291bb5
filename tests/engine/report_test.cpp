#include "mphi/engine/report/report.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/engine/batch/validate.hpp"
#include "mphi/engine/examples.hpp"
#include "mphi/engine/io/hdf5.hpp"
#include "mphi/engine/report/plot.hpp"
#include "support/model_files.hpp"
#include "support/scratch_folder.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

using Texts = std::vector<std::string>;

/// Whether every element is closed, and in order.
bool is_well_formed(const std::string& html) {
  Texts open;
  for (std::size_t at = html.find("<html"); at != std::string::npos; at = html.find('<', at + 1)) {
    const std::size_t end = html.find_first_of("<>", at + 1);
    if (end == std::string::npos || html[end] == '<') return false;
    const std::string name = html.substr(at + 1, html.find_first_of(" >", at) - at - 1);
    if (name.starts_with('/')) {
      if (open.empty() || open.back() != name.substr(1)) return false;
      open.pop_back();
    } else if (html[end - 1] != '/') {
      open.push_back(name);
    }
  }
  return open.empty() && html.ends_with("</html>\n");
}

/// 200 × 400 and uncracked, so that M / Z = 16e6 / (200 × 400² / 6) = 3 MPa.
const std::string kElastic = R"([materials.concrete]
law = "elastic"
E = 30000
[regions.web]
material = "concrete"
shape = "rectangle"
b = 200
h = 400
[state]
moment = "16 kN*m"
)";

}  // namespace

TEST_CASE("ticks are round, and span the data") {
  CHECK(report::round_ticks(0, 1384, 7).labels ==
        Texts{"0", "200", "400", "600", "800", "1000", "1200", "1400"});
  CHECK(report::round_ticks(-0.1, 0.3, 4).labels == Texts{"−0.1", "0", "0.1", "0.2", "0.3"});
  const report::Ticks strains = report::round_ticks(-0.0035, 0.001, 4);
  CHECK(strains.labels == Texts{"−4", "−2", "0", "2"});
  CHECK(strains.exponent == -3);
  CHECK(report::round_ticks(0, 0, 2).labels == Texts{"0", "0.5", "1.0"});
  for (int i = 0; i < 200; ++i) {
    const double high = 1e-12 * std::pow(1.3, i);
    const std::vector<double> values = report::round_ticks(-high / 7, high, 6).values;
    const double step = values[1] - values[0];
    const double leading = step / std::pow(10, std::floor(std::log10(step) + 1e-9));
    CHECK(std::ranges::any_of(std::array{1, 2, 5},
                              [&](int round) { return std::abs(leading - round) < 1e-9; }));
    CHECK(values.front() <= -high / 7 * (1 - 1e-5));
    CHECK(values.back() >= high * (1 - 1e-5));
    CHECK(values.size() <= 8);
  }
}

TEST_CASE("text is escaped, and what XML forbids is replaced") {
  CHECK(escaped("<b a=\"1\">&梁𠮷") == "&lt;b a=&quot;1&quot;&gt;&amp;梁𠮷");
  CHECK(escaped("a\x01z\xFF") == "a\uFFFDz\uFFFD");
  CHECK(escaped("\xE6\xA2") == "\uFFFD\uFFFD");
  CHECK(report::fitted("梁梁梁梁梁梁", 40) == "梁梁…");
}

TEST_CASE("every example gives a well-formed page, and the same one from its HDF5 file") {
  CHECK_FALSE(is_well_formed("<html><p></html>\n"));
  const ScratchFolder folder;
  for (const ExampleFile& file : example_files()) {
    if (!file.path.ends_with(".toml") || file.path.find('/') != std::string_view::npos) continue;
    INFO(std::string(file.path));
    const Tree results = run_text(std::string(file.text));
    const std::string html = html_report(results);
    CHECK(is_well_formed(html));
    for (const char* bad : {"<script", "href=", "src=", "url(", "\"nan", "-nan", "Lnan", "Linf"}) {
      CHECK_FALSE(has(html, bad));
    }
    write_hdf5(results, folder / "results.h5");
    const bool is_same = html_report(read_hdf5(folder / "results.h5")) == html;
    CHECK(is_same);
  }
}

TEST_CASE("the page gives a closed form's values, in the model's units") {
  const std::string html = html_report(run_text(kElastic));
  CHECK(has(html, "top_stress =</i> -3 MPa"));
  CHECK(has(html, "Stress (MPa)"));
  CHECK(has(html, "b =</i> 200 mm</span>"));
  CHECK(has(html, "neutral_axis =</i> free<b>†</b>"));
  CHECK_FALSE(has(html, "role=\"alert\""));
  const std::string metric =
      html_report(run_text("units = \"kgf-cm\"\n" + replaced(kElastic, "\"16 kN*m\"", "16000000")));
  CHECK(has(metric, "top_stress =</i> -3 kgf/cm²"));
  CHECK(has(metric, "Depth (cm)"));
  CHECK_FALSE(has(metric, "MPa"));
}

TEST_CASE("warnings come first, and the user's text stays text") {
  Tree results = run_text("title = \"大梁 </title><script>x</script>\"\n" + kElastic);
  results.append("warnings", "a < b");
  const std::string html = html_report(results);
  CHECK(is_well_formed(html));
  CHECK(has(html, "<h1>大梁 &lt;/title&gt;&lt;script&gt;x&lt;/script&gt;</h1>"));
  CHECK_FALSE(has(html, "<script"));
  CHECK(html.find("<li>a &lt; b</li>") < html.find("<table>"));
}

TEST_CASE("results that the page does not know are listed") {
  Tree results = run_text(kElastic);
  results.group("fatigue").group("bars").set("range", 123.0, kStress);
  results.group("state").set("novelty", 4500.0, kForce);
  results.set("loose", std::string("end"));
  const std::string html = html_report(results);
  CHECK(has(html, "Results in fatigue"));
  CHECK(has(html, "range =</i> 123 MPa"));
  CHECK(has(html, "novelty =</i> 4.5 kN"));
  CHECK(has(html, "loose =</i> end"));
}

TEST_CASE("a shear failure is stated, and marked on the beam's curve") {
  const std::string html = html_report(run_file("examples/shear-opening.toml"));
  CHECK(html.find("Verdict: it fails ") < html.find("<table>"));
  CHECK(has(html, ">shear failure (opening), "));
  CHECK(has(html, "= 1 − 1.65 × 167/500"));
}

TEST_CASE("a drawing gives the count of its steel once") {
  const std::string html = html_report(run_text(R"(
    materials = { c = { grade = "Fc30" }, s = { grade = "SD345" }, p = { grade = "SWPR7B" } }
    regions.web = { material = "c", shape = "rectangle", b = 400, h = 800 }
    bars.low = { material = "s", size = "4-D25", depth = 740 }
    bars.high = { material = "s", size = "D16", count = 2, depth = 50 }
    tendons.main = { material = "p", size = "3S12.7", count = 2, depth = 600, fpe = 1000 })"));
  for (const char* label : {">low: 4-D25<", ">high: 2 × D16<", ">main: 2 × 3S12.7<"}) {
    CHECK_MESSAGE(has(html, label), label);
  }
}

TEST_CASE("a validation page names the specimens that it leaves out") {
  const Comparison comparison{
      .dataset = "梁<1>",
      .result = "ultimate.moment",
      .dimension = kMoment,
      .specimens = {{.name = "A", .line = 2, .measured = 12e6, .calculated = 10e6, .warnings = "w"},
                    {.name = "B",
                     .line = 3,
                     .measured = 9e6,
                     .status = RowStatus::invalid_input,
                     .message = "fc is missing",
                     .warnings = "v | w"}}};
  const std::string html = validation_report({&comparison, 1});
  CHECK(is_well_formed(html));
  for (const char* part : {"梁&lt;1&gt;", "Measured (kN·m)", "line of equality", ">1.200<",
                           "B: fc is missing", "<li>A, B: w</li>", "<li>B: v</li>"}) {
    CHECK_MESSAGE(has(html, part), part);
  }
}

TEST_CASE("a validation page says where a rule does not apply") {
  const Specimen outside{.name = "A", .measured = 9e3, .message = "out of range", .applies = false};
  Comparison comparison{.result = "beam.rules.naaman.load", .specimens = {outside}};
  const std::string none = validation_report({&comparison, 1});
  CHECK(has(none, ">does not apply<"));
  CHECK(has(none, "A: out of range"));
  CHECK_FALSE(has(none, "<svg"));
  comparison.specimens.push_back({.name = "B", .measured = 6e3, .calculated = 5e3});
  const std::string some = validation_report({&comparison, 1});
  for (const char* part : {"A: out of range", ">does not apply<", ">1.200<", "<svg"}) {
    CHECK_MESSAGE(has(some, part), part);
  }
  CHECK_FALSE(has(some, "Specimens are left out"));
}

TEST_CASE("the tendon rules' peak loads stand beside the beam's peak load") {
  const Tree results = run_file("examples/external-beam.toml");
  const auto shown = [&](const char* path) { return display_number(results.number(path) / 1e3); };
  REQUIRE(shown("beam.events.peak.load") != shown("beam.events.ultimate.load"));
  const std::string html = html_report(results);
  const std::size_t row = html.find("compatibility (this beam)");
  CHECK(has(html.substr(row, html.find("</tr>", row) - row), shown("beam.events.peak.load")));
}

TEST_CASE("the neutral axis is drawn where the strain is zero") {
  // The section is 200 px high from y = 12, and its centroid is at mid-depth. With N / A = -1.5 MPa
  // and M / Z = 3 MPa, the stress is zero at three quarters of the depth.
  const std::string html = html_report(run_text(kElastic + "compression = \"120 kN\"\n"));
  CHECK(has(html, "<path d=\"M175.0 162.0L55.0 162.0\""));
}

TEST_CASE("stages, losses and crack width have their own parts") {
  const std::string girder = html_report(run_file("examples/composite-girder.toml"));
  for (const char* part : {", long term</th>", "loss with time", "regions.deck top stress"}) {
    CHECK_MESSAGE(has(girder, part), part);
  }
  CHECK(has(html_report(run_file("examples/crack-width.toml")), "EN 1992-1-1:2004"));
}
