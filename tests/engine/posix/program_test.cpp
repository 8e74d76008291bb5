#include <fmt/format.h>
#include <sys/wait.h>

#include <algorithm>
#include <fstream>
#include <iterator>

#include "mphi/engine/io/hdf5.hpp"
#include "mphi/engine/io/json.hpp"
#include "support/model_files.hpp"
#include "support/near.hpp"
#include "support/scratch_folder.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

struct Outcome {
  int status = 0;
  std::string output;
  std::string errors;
};

std::string contents_of(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

/// Runs the program in `folder`, where `model` is saved as beam.toml.
Outcome run_program(const ScratchFolder& folder, const std::string& arguments,
                    const std::string& model = "") {
  std::ofstream(folder / "beam.toml") << model;
  const int status = std::system(fmt::format("cd '{}' && '{}' {} >output 2>errors",
                                             folder.path().string(), MPHI_PROGRAM, arguments)
                                     .c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents_of(folder / "output"),
          contents_of(folder / "errors")};
}

const std::string kBeam = R"([materials.concrete]
law = "parabola-linear"
fc = 40
[materials.strand]
law = "mattock"
fpy = 1674
fpu = 1860
E = 196500
[regions.web]
material = "concrete"
shape = "polygon"
outline = [[0, 0], [300, 0], [300, 600], [0, 600]]
holes = [[[100, 200], [200, 200], [200, 400], [100, 400]]]
[bars.top]
material = "strand"
area = 100
at = [[150, 550]]
[tendons.main]
material = "strand"
area = 400
depth = 500
fpe = 1100
)";

}  // namespace

TEST_CASE("bad input gets its file, line, dotted key and cause, and status 2") {
  struct Mistake {
    const char* right;
    const char* wrong;
    const char* place;
    const char* cause;
  };
  const ScratchFolder folder;
  REQUIRE(run_program(folder, "run beam.toml", kBeam).status == 0);
  const std::string results = contents_of(folder / "beam.h5");
  for (const Mistake& mistake : std::initializer_list<Mistake>{
           {"fc = 40", "fc = 40\neps_cuu = 0.003", "4: materials.concrete.eps_cuu", "eps_cu?"},
           {"fpu = 1860\n", "", "4: materials.strand.fpu", "missing"},
           {"fc = 40", "fc = '40 mm'", "3: materials.concrete.fc", "stress"},
           {"fc = 40", "fc = -40", "3: materials.concrete.fc", "greater than zero"},
           {"\"mattock\"", "'matock'", "5: materials.strand.law", "mattock"},
           {"\"concrete\"", "'concret'", "10: regions.web.material", "concrete"},
           {"[150, 550]", "[150, 650]", "17: bars.top.at", "outside the concrete"},
           {"[150, 550]", "[150, 300]", "17: bars.top.at", "outside the concrete"},
           {"depth = 500", "depth = 601", "21: tendons.main.depth", "outside the concrete"},
           {"[300, 0], [300, 600]", "[300, 600], [300, 0]", "12: regions.web.outline", "crosses"},
           {"[200, 400]", "[400, 400]", "13: regions.web.holes", "inside the outline"},
           {"fpe = 1100", "fpe = 1900", "22: tendons.main.fpe", "strength"},
           {"area = 100", "size = 'D11'", "16: bars.top.size", "unknown"}}) {
    const Outcome outcome =
        run_program(folder, "run beam.toml", replaced(kBeam, mistake.right, mistake.wrong));
    CAPTURE(outcome.errors);
    CHECK(outcome.status == 2);
    CHECK(outcome.errors.starts_with(fmt::format("beam.toml:{}: ", mistake.place)));
    CHECK(has(outcome.errors, mistake.cause));
    CHECK(outcome.output.empty());
  }
  CHECK(contents_of(folder / "beam.h5") == results);
}

TEST_CASE("a stress block is refused a curve") {
  const std::string refusal = refusal_of(replaced(model_text("gilbert-6-1"), "[ultimate]", ""));
  CHECK(has(refusal, "model.toml:8: regions.web.material: a stress block"));
}

TEST_CASE("the exit status tells a file, the input and the load apart") {
  const ScratchFolder folder;
  CHECK(run_program(folder, "run absent.toml").status == 1);
  CHECK(run_program(folder, "run beam.toml -o absent/beam.h5", kBeam).status == 1);
  CHECK(run_program(folder, "run beam.toml", "[materials").status == 2);
  CHECK(run_program(folder, "run beam.toml --jsn", kBeam).status == 2);
  CHECK(run_program(folder, "new bridge").status == 2);
  CHECK(has(run_program(folder, "new").errors, "prc-beam             PRC T-beam"));
  const Outcome overloaded =
      run_program(folder, "run beam.toml", replaced(model_text("rc-column"), "1000 kN", "4500 kN"));
  CHECK(overloaded.status == 3);
  // 175000 * 16.67 + 2224 * 434.8 in compression, and the bars alone in tension.
  CHECK(has(overloaded.errors, "3884"));
  CHECK(has(overloaded.errors, "967"));
  CHECK_FALSE(std::filesystem::exists(folder / "beam.h5"));
}

TEST_CASE("a guessed encoding is named, and a Japanese path is kept") {
  const ScratchFolder folder;
  std::ofstream(folder / "梁 1.toml") << "title = 'RC\x97\xC0'\r\n" << kBeam;
  const Outcome outcome = run_program(folder, "run '梁 1.toml'");
  CHECK(outcome.errors.starts_with("梁 1.toml: read as Shift-JIS"));
  CHECK(read_hdf5(folder / "梁 1.h5").text("title") == "RC梁");
  CHECK(run_program(folder, "run beam.toml", "title = 'RC梁'\n" + kBeam).errors.empty());
}

TEST_CASE("no command writes over its input") {
  const ScratchFolder folder;
  std::ofstream(folder / "cases.csv") << "name\na\n";
  for (const char* arguments :
       {"run beam.toml -o ./beam.toml", "run beam.toml --report beam.toml",
        "batch beam.toml cases.csv --csv cases.csv", "batch beam.toml cases.csv -o beam.toml",
        "validate beam.toml cases.csv --report cases.csv"}) {
    const Outcome outcome = run_program(folder, arguments, kBeam);
    CHECK(outcome.status == 2);
    CHECK(has(outcome.errors, "would overwrite the input"));
    CHECK(contents_of(folder / "beam.toml") == kBeam);
    CHECK(contents_of(folder / "cases.csv") == "name\na\n");
  }
}

TEST_CASE("the summary of a starter model fits a screen") {
  const ScratchFolder folder;
  const Outcome outcome =
      run_program(folder, "run beam.toml", run_program(folder, "new prc").output);
  CHECK(outcome.status == 0);
  CHECK(has(outcome.output, "ultimate"));
  CHECK(has(outcome.output, "beam.h5"));
  CHECK(std::ranges::count(outcome.output, '\n') <= 45);
}

TEST_CASE("HDF5 and JSON hold the same tree") {
  const ScratchFolder folder;
  const std::string model = kBeam + "[moment_curvature]\n[ultimate]\n[state]\nmoment = 1e8\n";
  const Outcome outcome = run_program(folder, "run beam.toml --json -o saved.h5", model);
  REQUIRE(outcome.status == 0);
  const Tree saved = read_hdf5(folder / "saved.h5");
  CHECK((to_json(saved) + "\n" == outcome.output));
  CHECK(saved.numbers("moment_curvature.moment").size() == 100);
  CHECK(saved.number("state.moment") == near(1e8, 1e-7));
  CHECK((saved.at("state.moment").dimension() == kMoment));
}
