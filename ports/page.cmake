# WebAssembly by conda-forge's Emscripten.
file(GLOB emscripten ${CMAKE_CURRENT_LIST_DIR}/../build/ports/emscripten/lib/emscripten*)
include(${emscripten}/cmake/Modules/Platform/Emscripten.cmake)
set(CMAKE_CXX_FLAGS_INIT "-fwasm-exceptions -msimd128")
set(port page)
include(${CMAKE_CURRENT_LIST_DIR}/prefix.cmake)
