# The engine as mphi_page.js and mphi_page.wasm, which assemble.py puts in the page.
add_executable(mphi_page bindings.cpp)
target_link_libraries(mphi_page PRIVATE mphi::mphi embind)
# With no eval, so that the page's content security policy can forbid it. The code is optimised
# already, and -O1 leaves out wasm-opt, which conda-forge has in too old a version.
target_link_options(
  mphi_page PRIVATE -O1 -g0 -Wl,--strip-all -sMODULARIZE -sEXPORT_NAME=createEngine -sENVIRONMENT=web,worker -sFILESYSTEM=0
  -sDYNAMIC_EXECUTION=0 -sALLOW_MEMORY_GROWTH -sSTACK_SIZE=4MB -sINCOMING_MODULE_JS_API=wasmBinary,locateFile)
