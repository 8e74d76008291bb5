#include <cmath>

#include "mphi/sections/lanes/level_batch.hpp"
#include "support/models.hpp"
#include "support/near.hpp"
#include "support/random_sections.hpp"

using namespace mphi;

namespace {

void check_planes(const Section& section, std::size_t count, test::Dice& dice) {
  const double height = section.body().gross().height;
  LevelBatch batch{.count = count};
  for (std::size_t i = 1; i < batch.count; ++i) {
    batch.strain[i] = dice.across(1e-5, 1e-2) * (dice.chance(0.5) ? 1 : -1);
    batch.curvature[i] =
        i < count / 4 ? 0 : dice.across(1e-5, 4e-2) / (dice.chance(0.5) ? height : -height);
  }
  for (const InstructionSet& instructions : instruction_sets()) {
    INFO(std::string(instructions.name));
    integrate(section, batch, instructions);
    for (const SteelGroup& group : section.steel()) {
      LawBatch steel{.strain = batch.strain, .count = batch.count};
      instructions.respond(group.law, steel);
      for (std::size_t i = 0; i < steel.count; ++i) {
        const Response scalar = group.law.at(steel.strain[i]);
        CHECK(steel.stress[i] == test::near(scalar.stress, 1e-12).scale(1e3));
        CHECK(steel.tangent[i] == test::near(scalar.tangent, 1e-12).scale(1e6));
      }
    }
    for (std::size_t i = 0; i < batch.count; ++i) {
      const LevelResultants scalar =
          section.level_resultants({batch.strain[i], batch.curvature[i]});
      const double force = section.squash_load();
      const double stiffness = 1e3 * force;
      const auto same = [](double value, double scale) {
        return test::near(value, 1e-12).scale(scale);
      };
      CHECK(batch.axial[i] == same(scalar.axial, force));
      CHECK(batch.moment[i] == same(scalar.moment, force * height));
      CHECK(batch.axial_by_strain[i] == same(scalar.axial_by_strain, stiffness));
      CHECK(batch.axial_by_curvature[i] == same(scalar.axial_by_curvature, stiffness * height));
      CHECK(batch.moment_by_strain[i] == same(scalar.moment_by_strain, stiffness * height));
      CHECK(batch.moment_by_curvature[i] ==
            same(scalar.moment_by_curvature, stiffness * height * height));
    }
  }
}

/// Two planes fit one register of any instruction set, which has a kernel of its own.
void check_against_scalar(const Section& section, test::Dice& dice) {
  for (const std::size_t count : {std::size_t{2}, LevelBatch::kSize - 1}) {
    check_planes(section, count, dice);
  }
}

}  // namespace

TEST_CASE("each instruction set of this machine agrees with the scalar path, for every law") {
  test::Dice dice(1);
  for (const char* concrete :
       {"law = 'parabola-linear', fc = 30, fcu = 20, ft = 3", "law = 'elastic', E = 3e4, ft = 3",
        "law = 'popovics', fc = 60, E = 33000, ft = 4", "law = 'mander-cover', fc = 30",
        "grade = 'C80/95'", "law = 'ec2-sargin', grade = 'C30/37'",
        "law = 'points', strain = [-0.004, -0.002, 0], stress = [-20, -30, 0]"}) {
    for (const char* steel : {"law = 'bilinear', fy = 400, hardening = 0.01",
                              "law = 'mattock', fpy = 1600, fpu = 1860, E = 195000",
                              "law = 'menegotto-pinto', fy = 400, hardening = 0.01",
                              "law = 'jsce-prestressing', fpu = 1860, E = 200000"}) {
      const std::string text =
          std::string("materials.concrete = {") + concrete + "}\nmaterials.steel = {" + steel + R"(}
        regions.web = { material = "concrete", shape = "T", b = 600, h = 800, bw = 200, tf = 150, haunch = 90 }
        bars.bottom = { material = "steel", area = 2000, depth = 730 })";
      INFO(text);
      check_against_scalar(*read_model(parse_source(text)).section, dice);
    }
  }
}

TEST_CASE("each instruction set agrees with the scalar path on random sections") {
  test::Dice dice(2);
  for (std::uint64_t seed = 1; seed <= 100; ++seed) {
    INFO(seed);
    const Model model = read_model(parse_source(test::random_section(seed)));
    if (!model.section->is_ultimate_only()) check_against_scalar(*model.section, dice);
  }
}

TEST_CASE("each instruction set takes fibres through a history as the scalar rule does") {
  const ParabolaLinear curve({.fc = 30, .eps_cu = 0.006, .fcu = 10, .ft = 3});
  const Law law(curve);
  const auto rule = unloading_rule(curve, law);
  test::Dice dice(3);
  FibreArrays places;
  for (int i = 0; i < 37; ++i) {
    append(places, {dice.between(-1, 1), -1 + i / 18.0}, dice.between(0.5, 1));
  }
  for (const InstructionSet& instructions : instruction_sets()) {
    INFO(std::string(instructions.name));
    HistoryBlock virgin{};
    virgin.slope.fill(rule.virgin().slope);
    virgin.ft.fill(rule.virgin().ft);
    FibreBlocks blocks{blocks_of(places), {}, rule.unloading()};
    blocks.histories.assign(blocks.places.size(), virgin);
    std::vector histories(places.area.size(), rule.virgin());
    for (int step = 1; step <= 40; ++step) {
      const double size = 1e-4 * step;
      const StrainPlane plane{dice.between(-size, size / 2), dice.between(-size, size),
                              dice.between(-size, size) / 4};
      Resultants scalar;
      for (std::size_t i = 0; i < histories.size(); ++i) {
        const Point at{places.x[i], places.y[i]};
        const Response response = rule.trial(histories[i], strain_at(plane, at));
        add_fibre(scalar, at, places.area[i] * response.stress,
                  places.area[i] * response.tangent * lever_of(at));
        rule.commit(histories[i], strain_at(plane, at));
      }
      Resultants sum;
      LevelResultants level;
      instructions.fibres.add(law, blocks, plane, sum);
      instructions.fibres.add_level(law, blocks, plane, level);
      instructions.fibres.commit(law, blocks, plane);
      const auto same = [](double value) { return test::near(value, 1e-9).scale(1); };
      CHECK(sum.forces.axial == same(scalar.forces.axial));
      CHECK(sum.forces.moment_y == same(scalar.forces.moment_y));
      CHECK(level.moment == same(scalar.forces.moment));
      CHECK(level.moment_by_strain == same(scalar.tangent[1].axial));
      for (std::size_t i = 0; i < 3; ++i) {
        CHECK(dot(sum.tangent[i], {1, 2, 3}) == same(dot(scalar.tangent[i], {1, 2, 3})));
      }
    }
  }
}
