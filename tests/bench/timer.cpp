// Times the library on one model, and takes Google Benchmark's flags:
//
//   mphi_timer curve|floor|beam|cyclic|whole MODEL.toml
//
// `curve`, `beam` and `cyclic` time a solver alone, and `floor` one evaluation of each point of the
// curve, which is the least that shows it to be in equilibrium. `whole` parses the text, builds the
// model and runs it.

#include <benchmark/benchmark.h>
#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <iostream>
#include <new>
#include <stdexcept>

#include "mphi/engine/run.hpp"
#include "mphi/sections/lanes/level_batch.hpp"
#include "mphi/solvers/beam/load_deflection.hpp"
#include "mphi/solvers/cyclic.hpp"
#include "mphi/solvers/moment_curvature.hpp"
#include "mphi/solvers/prestress.hpp"

namespace {

using namespace mphi;
using Work = std::function<void()>;

/// Bytes from operator new. They are counted in a run of their own, so the timed ones pay nothing.
struct Heap {
  bool counting = false;
  double held = 0;
  double peak = 0;
};
Heap heap;

double peak_bytes_of(const Work& work) {
  heap = {.counting = true};
  work();
  heap.counting = false;
  return heap.peak;
}

Work curve_work(const Model& model) {
  const CurveOptions options{
      .points = static_cast<std::size_t>(model.inputs.number("moment_curvature.points"))};
  return [&model, options] {
    const Section section = bond_tendons(*model.section, model.dead_moment);
    MomentCurvature curve = moment_curvature(section, options);
    benchmark::DoNotOptimize(curve);
  };
}

Work floor_work(const Model& model) {
  const Section section = bond_tendons(*model.section, model.dead_moment);
  std::vector<LevelBatch> batches;
  for (const PathPoint& point : moment_curvature(section).points) {
    if (batches.empty() || batches.back().count == LevelBatch::kSize) batches.emplace_back();
    LevelBatch& batch = batches.back();
    batch.strain[batch.count] = point.plane.axial;
    batch.curvature[batch.count++] = point.plane.curvature;
  }
  return [section, batches]() mutable {
    for (LevelBatch& batch : batches) integrate(section, batch);
    benchmark::DoNotOptimize(batches);
  };
}

Work beam_work(const Model& model) {
  return [&model, &beam = model.beam.value()] {
    LoadDeflection curve = load_deflection(*model.section, beam, BeamOutput::curve);
    benchmark::DoNotOptimize(curve);
  };
}

Work cyclic_work(const Model& model) {
  const Tree& inputs = model.inputs.at("cyclic");
  const auto curvatures = inputs.numbers("curvatures");
  const CyclicOptions options{.curvatures = {curvatures.begin(), curvatures.end()},
                              .steps = static_cast<int>(inputs.number("steps")),
                              .layers = static_cast<int>(inputs.number("layers"))};
  return [&model, options] {
    CyclicRun run = cyclic(bond_tendons(*model.section, model.dead_moment), options);
    benchmark::DoNotOptimize(run);
  };
}

Work work_named(const std::string& name, const Model& model) {
  if (name == "curve") return curve_work(model);
  if (name == "floor") return floor_work(model);
  if (name == "beam") return beam_work(model);
  if (name == "cyclic") return cyclic_work(model);
  if (name != "whole") throw std::invalid_argument("unknown work: " + name);
  return [&model] {
    Tree results = run(read_model(parse_source(model.source->text)));
    benchmark::DoNotOptimize(results);
  };
}

void time_work(const std::string& name, const Work& work) {
  const double peak_bytes = peak_bytes_of(work);
  const auto repeat = [&](benchmark::State& state) {
    while (state.KeepRunning()) work();
    state.counters["peak_bytes"] = peak_bytes;
  };
  // Short spells, of which the caller takes the best: some then miss the machine's other work.
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns it
  benchmark::RegisterBenchmark(name.c_str(), repeat)->MinTime(0.002)->Unit(benchmark::kMicrosecond);
  benchmark::RunSpecifiedBenchmarks();
}

}  // namespace

// Inlined, these look to GCC like malloc paired with delete.
[[gnu::noinline]] void* operator new(std::size_t bytes) {
  void* block = std::malloc(std::max<std::size_t>(bytes, 1));
  if (block == nullptr) throw std::bad_alloc();
  if (heap.counting) {
    heap.held += static_cast<double>(malloc_usable_size(block));
    heap.peak = std::max(heap.peak, heap.held);
  }
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept {
  if (heap.counting) heap.held -= static_cast<double>(malloc_usable_size(block));
  std::free(block);
}

void operator delete(void* block, std::size_t /*bytes*/) noexcept { operator delete(block); }

int main(int count, char** words) try {
  benchmark::Initialize(&count, words);
  if (count != 3)
    throw std::invalid_argument("usage: mphi_timer curve|floor|beam|cyclic|whole MODEL");
  const Model model = read_model(read_source(words[2]));
  time_work(words[1], work_named(words[1], model));
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
