// engine.d.ts has the same for JavaScript.

#include <emscripten/bind.h>

#include "mphi/engine/page/workbench.hpp"

EMSCRIPTEN_BINDINGS(mphi) {
  using namespace emscripten;
  using namespace mphi::page;
  function("examples", examples);
  function("decoded", decoded);
  function("form", form);
  function("edited", edited);
  class_<Workbench>("Workbench")
      .constructor()
      .function("clearMeasured", &Workbench::clear_measured)
      .function("addMeasured", &Workbench::add_measured)
      .function("view", &Workbench::view)
      .function(
          "output", +[](Workbench& bench, const std::string& format) {
            const std::string& bytes = bench.output(format);
            return val(typed_memory_view(bytes.size(),
                                         reinterpret_cast<const unsigned char*>(bytes.data())));
          });
}
