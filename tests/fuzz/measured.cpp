// Any bytes are refused as an InputError, or make a measured curve that can be written out.

#include "mphi/engine/curves/measured.hpp"

#include <algorithm>
#include <cstdlib>

#include "mphi/engine/examples.hpp"
#include "mphi/engine/run.hpp"

using namespace mphi;

namespace {

Tree example_results() {
  const auto file = std::ranges::find(example_files(), "unbonded-beam.toml", &ExampleFile::path);
  return run(read_model(parse_source(std::string(file->text))));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const unsigned char* data, std::size_t size) {
  static const Tree base = example_results();
  static const TableQuery query = measured_query(base);
  try {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    std::vector<MeasuredCurve> curves = read_measured(open_table("test.csv", bytes, query), base);
    Tree results = base;
    for (MeasuredCurve& curve : curves) add_measured(std::move(curve), results);
    if (summary(results).empty() || result_sheets(results).size() < 2) std::abort();
  } catch (const InputError& error) {
    if (error.problems().empty()) std::abort();
  }
  return 0;
}
