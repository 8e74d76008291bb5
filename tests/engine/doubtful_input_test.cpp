// Models that run with a warning, beside their sound twins, and the key that a refusal blames.

#include <doctest/doctest.h>

#include "mphi/engine/model/slips.hpp"
#include "mphi/solvers/errors.hpp"
#include "support/models.hpp"

namespace mphi::test {
namespace {

const std::string kSoundBeam = R"(materials.concrete = { law = 'parabola-linear', fc = 30 }
materials.steel = { law = 'bilinear', fy = 400 }
materials.strand = { grade = 'SWPR7B' }
regions.web = { material = 'concrete', shape = 'rectangle', b = 300, h = 600 }
bars.bottom = { material = 'steel', diameter = 20, at = [[-90, 50], [0, 50], [90, 50]] }
ultimate = {}
)";

std::string with_concrete(const std::string& keys) {
  return replaced(kSoundBeam, "law = 'parabola-linear', fc = 30", keys);
}

std::string with_steel(const std::string& keys) {
  return replaced(kSoundBeam, "law = 'bilinear', fy = 400", keys);
}

std::string warnings_in(const std::string& toml) {
  const Tree results = run_text(toml);
  std::string all;
  for (const std::string& warning : results.texts("warnings")) all += warning + "\n";
  return all;
}

void check_warning(const std::string& doubtful, const std::string& words,
                   const std::string& sound) {
  const std::string said = warnings_in(doubtful);
  CAPTURE(said);
  CHECK(has(said, words));
  CHECK(warnings_in(sound) == "");
}

TEST_CASE("warning: concrete given as points with the wrong signs or a loose end") {
  const std::string sound = with_concrete(
      "law = 'points', strain = [-0.0035, -0.002, 0, 1e-4, 2e-4], stress = [-30, -30, 0, 2, 0]");
  check_warning(with_concrete("law = 'points', strain = [0, 0.002, 0.0035], stress = [0, 30, 30]"),
                "materials.concrete.strain: no strain is negative", sound);
  check_warning(with_concrete("law = 'points', strain = [-1e-4, 0, 0.002], stress = [-3, 0, 30]"),
                "carries 30 MPa in tension", sound);
  check_warning(replaced(sound, "2, 0]", "2, 2]"), "ends in tension", sound);
}

TEST_CASE("warning: steel with no limit, or with a concrete's law") {
  check_warning(with_steel("law = 'elastic', E = 45000"), "materials.steel: has no limit",
                with_steel("law = 'elastic', E = 45000, fu = 900"));
  check_warning(with_steel("law = 'elastic', E = 30000, ft = 3") +
                    "bars.more = { material = 'strand', area = 300, depth = 500 }",
                "bars.bottom.material: materials.steel is concrete", kSoundBeam);
}

TEST_CASE("warning: steel that overlaps") {
  const std::string extra = kSoundBeam + "bars.extra = { material = 'steel', diameter = 20, ";
  const std::string bundled = extra + "at = [[-90, 70], [90, 70]] }";
  check_warning(extra + "at = [[-90, 55], [90, 55]] }", "bars.extra: overlaps bars.bottom",
                bundled);
  check_warning(extra + "count = 9, row = { from = [-50, 90], to = [50, 90] } }",
                "bars.extra: its members overlap", bundled);
  const std::string by_depth =
      extra + "depth = 500 }\nbars.more = { material = 'steel', depth = 500, ";
  check_warning(by_depth + "diameter = 20 }", "same place as bars.extra",
                by_depth + "diameter = 16 }");
}

TEST_CASE("warning: a crack at rest, with its place") {
  // P/A is 5.6 MPa and P e/W is 13.9 MPa, less the bars' share.
  const std::string tendon =
      "tendons.main = { material = 'strand', area = 1000, depth = 550, fpe = 1000 }\n";
  for (const std::string ft : {"", ", ft = 3"}) {
    const std::string beam = with_concrete("law = 'parabola-linear', fc = 50" + ft) + tendon;
    const std::string sound = beam + "section.dead_moment = 2e8";
    check_warning(beam, "the prestress cracks it at the top", sound);
    check_warning(beam, "anchored on a cracked section: check section.dead_moment", sound);
    check_warning(replaced(beam, "fpe", "fp0"), "the prestress cracks it at the top", sound);
    check_warning(beam + "section.dead_moment = 5e8", "dead_moment cracks it at the bottom", sound);
  }
  const std::string cracking = with_concrete("law = 'parabola-linear', fc = 30, ft = 3");
  CHECK(has(warnings_in(cracking + "beam = { span = 8000, uniform = true, self_weight = 10 }"),
            "most at the bottom, 4000 mm from the left end"));
  CHECK(has(warnings_in(cracking + "stages.first = { order = 1, moment = 8e7 }"),
            "opens at the bottom in stage first"));
}

TEST_CASE("warning: stiffness from a curve for strength") {
  const std::string state = "state.moment = 5e7";
  const std::string sound = with_concrete("grade = 'C20/25', law = 'ec2-sargin'") + state;
  for (const char* keys :
       {"grade = 'C20/25'", "law = 'jsce-concrete', fc = 24", "law = 'parabola-linear', fc = 60",
        "law = 'parabola-linear', fc = 30, E = 33000, gamma = 1.5"}) {
    CHECK(has(warnings_in(with_concrete(keys) + state), "for service use law = \"ec2-sargin\""));
    CHECK(warnings_in(with_concrete(keys)) == "");
  }
  CHECK(!has(warnings_in(sound), "Ecm"));
}

TEST_CASE("warning: a strand sized by its diameter") {
  const std::string tendon =
      kSoundBeam +
      "tendons.main = { material = 'strand', depth = 400, fpe = 700, diameter = 15.2 }";
  check_warning(tendon, "tendons.main.diameter: gives the area of a solid circle",
                replaced(tendon, "SWPR7B", "SBPR930/1080"));
  const std::string stated = replaced(tendon, "grade = 'SWPR7B'", "law = 'bilinear', fy = 1600");
  check_warning(stated, "solid circle", replaced(stated, "15.2", "7"));
}

TEST_CASE("warning: hoops round a hollow core") {
  const std::string solid = R"(materials.steel = { law = 'bilinear', fy = 400 }
regions.core = { material = 'core', shape = 'circle', diameter = 900 }
bars.bottom = { material = 'steel', area = 3000, depth = 850 }
state.moment = 1e8
[materials.core]
law = 'mander'
fc = 30
hoops = { type = 'spiral', diameter = 16, spacing = 80, fy = 400, core_diameter = 900 })";
  check_warning(replaced(solid, "'circle'", "'ring', inner_diameter = 600"), "assume a solid core",
                replaced(solid, "'circle'", "'ring', inner_diameter = 80"));
}

TEST_CASE("warning: layers too coarse for 1 %") {
  // N layers of a rectangle miss the share 1/N^2 of its second moment of area.
  const std::string elastic = R"(materials.concrete = { law = 'elastic', E = 30000 }
regions.web = { material = 'concrete', shape = 'rectangle', b = 300, h = 600 }
state.moment = 1e7
section.layers = )";
  check_warning(elastic + "5", "is 4.0 % off", elastic + "11");
  check_warning(kSoundBeam + "section.layers = 8", "section.layers: 8 layers are too coarse",
                kSoundBeam + "section.layers = 200");
  const std::string cycles = kSoundBeam + "cyclic = { curvatures = [2e-5, 0], layers = ";
  check_warning(cycles + "4 }", "cyclic.layers: 4 layers are too coarse", cycles + "100 }");
}

TEST_CASE("warning: a section with no axial load that loses its axial capacity") {
  const std::string tee =
      replaced(replaced(with_concrete("law = 'popovics', fc = 80, E = 38000, eps_cu = 0.008"),
                        "'rectangle', b = 300", "'T', b = 1000, bw = 200, tf = 50"),
               "diameter = 20", "area = 3000");
  CHECK(run_text(tee).text("ultimate.cause") == "axial-capacity-lost");
  CHECK(has(warnings_in(tee), "can no longer balance the steel's tension"));
}

TEST_CASE("a refusal blames the key at fault, in the model's units") {
  const std::pair<std::string, const char*> slips[] = {
      {with_concrete("law = 'parabola-linear', fc = 30, E = 30"), "materials.concrete.E: 30 MPa"},
      {with_concrete("law = 'parabola-linear', fc = 4000, E = 25000"),
       "materials.concrete.fc: 4000"},
      {with_concrete("law = 'popovics', fc = 30, E = 4000"), "materials.concrete.E: with fc = 30"},
      {with_concrete("law = 'mander-cover', fc = 300"), "materials.concrete.fc: 300 MPa"},
      {with_steel("law = 'bilinear', fy = 400, fu = 600, E = 200"), "materials.steel.E: 200 MPa"},
      {with_steel("law = 'bilinear', fy = 60000"), "materials.steel.fy: 60000 MPa"},
      {replaced(kSoundBeam, "h = 600", "h = 0.6"), "See regions.web.h: 0.6 mm"},
      {"units = 'kip-in'\n" + with_concrete("law = 'ec2-sargin', fck = 15"), "above 13.05 ksi"},
      {"units = 'kip-in'\n" + with_concrete("law = 'parabola-linear', fc = 5000, E = 4000"),
       "materials.concrete.fc: 5000 ksi"}};
  for (const auto& slip : slips) {
    const std::string refusal = refusal_of(slip.first);
    CAPTURE(refusal);
    CHECK(has(refusal, slip.second));
  }
  CHECK(has(warnings_in(with_steel("law = 'bilinear', fy = 400, E = 29000")),
            "materials.steel.E: 29000 MPa is unusually small"));
  CHECK(has(warnings_in(with_concrete("law = 'parabola-linear', fc = 30, E = 250000")),
            "materials.concrete.E: 250000 MPa is unusually large"));
}

TEST_CASE("an absurd value is bad input, and never a fault of the solver") {
  for (const std::string key : {"fc = 30", "fy = 400", "b = 300", "h = 600", "diameter = 20"}) {
    for (const char* value : {"1e-300", "1e-15", "1e15", "1e29"}) {
      const std::string absurd = key.substr(0, key.find('=') + 2) + value;
      CAPTURE(absurd);
      std::string said;
      try {
        said = warnings_in(replaced(kSoundBeam, key, absurd));
      } catch (const InputError& error) {
        said = error.what();
      } catch (const CapacityError& error) {
        said = error.what();
      }
      CHECK(has(said, "is unusually"));
    }
  }
  const auto fail = [] { throw SolverError("no headway"); };
  CHECK_THROWS_AS(blaming_slips({{.key = "regions.web.b"}}, fail), InputError);
  CHECK_THROWS_AS(blaming_slips({}, fail), SolverError);
}

}  // namespace
}  // namespace mphi::test
