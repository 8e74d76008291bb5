# Read by find_package(mphi). The library is static, so its users link what it links.
include(CMakeFindDependencyMacro)

enable_language(C) # FindHDF5 compiles a C program
find_dependency(HDF5 COMPONENTS C)
find_dependency(fmt)
find_dependency(tomlplusplus)
find_dependency(TBB)
find_dependency(EXPAT)
if(NOT WIN32)
  find_dependency(Iconv)
endif()
list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_dependency(LibZip)

include(${CMAKE_CURRENT_LIST_DIR}/mphi-targets.cmake)
