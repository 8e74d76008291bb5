cmake_minimum_required(VERSION 3.22)
project(mphi VERSION 0.2.0 DESCRIPTION "Fibre-section engine for RC, PC and PRC" LANGUAGES C CXX)

option(MPHI_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(MPHI_BENCHMARKS "Build the benchmark programs" OFF)
option(MPHI_FUZZ "Build the libFuzzer targets, which need Clang" OFF)
option(MPHI_PYTHON "Build the Python module, in python/ under the build folder" OFF)
option(MPHI_WERROR "Treat compiler warnings as errors" OFF)
option(MPHI_UNITY "Compile each folder as one file: faster from clean, slower after an edit" ON)
set(MPHI_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# Designated initialisers leave defaulted members out on purpose.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                    -fno-math-errno $<$<BOOL:${MPHI_WERROR}>:-Werror>)
if(MSVC)
  message(FATAL_ERROR "mphi needs GCC or Clang, for their vector types")
elseif(CMAKE_SYSTEM_NAME STREQUAL Linux)
  add_compile_options(-fno-semantic-interposition)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict) # fires falsely on "text" + std::string: GCC bug 105329
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # Strain planes are written a number at a time, and loading them in pairs stalls the processor.
  add_compile_options(-fno-tree-slp-vectorize)
endif()
if(MPHI_SANITIZE)
  add_compile_options(-fsanitize=${MPHI_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${MPHI_SANITIZE})
endif()
if(MPHI_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_link_options(-fsanitize=fuzzer-no-link)
endif()
include(cmake/unity.cmake)

find_package(Boost 1.74 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE) # a version here would refuse any other major one
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "mphi needs Eigen 3.4 or later")
endif()
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(EXPAT REQUIRED)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
find_package(LibZip REQUIRED)

# Links give the source folders the mphi/ prefix that they have once installed.
set(layers materials sections solvers engine)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/mphi)
foreach(layer IN LISTS layers)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${layer} ${PROJECT_BINARY_DIR}/include/mphi/${layer}
       SYMBOLIC)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${layer}/*.cpp)
  list(APPEND library_sources ${found})
endforeach()
list(FILTER library_sources EXCLUDE REGEX "/engine/(cli/|python/|page/bindings)")
if(EMSCRIPTEN) # the page has no HDF5 and no threads, and so no batches
  list(FILTER library_sources EXCLUDE REGEX "/(hdf5|checksum|batch\\.|csv_results|valid|measurements|coverage)[^/]*$")
endif()

file(GLOB_RECURSE examples CONFIGURE_DEPENDS examples/*.toml examples/*.csv)
add_custom_command(
  OUTPUT examples.cpp
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/examples -DOUTPUT=examples.cpp -P
          ${PROJECT_SOURCE_DIR}/cmake/embed_examples.cmake
  DEPENDS ${examples} cmake/embed_examples.cmake)

add_library(mphi STATIC ${library_sources} examples.cpp)
add_library(mphi::mphi ALIAS mphi)
mphi_compile_by_folder(mphi EXCEPT "/sections/(lanes/|topology)|^examples")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # Chosen at run time. They are always optimised, so that they share no inline function.
  # With checks for undefined behaviour each takes over five minutes to compile, so those are left
  # to the same kernel in level_batch.cpp.
  set(lane_options -O2 -mfma)
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC does not align the stack for wide vectors on Windows: bug 54412.
    list(APPEND lane_options -Wa,-muse-unaligned-vector-move)
  endif()
  if(MPHI_SANITIZE)
    list(APPEND lane_options -fno-sanitize=undefined)
  endif()
  set_property(SOURCE sections/lanes/avx2.cpp PROPERTY COMPILE_OPTIONS ${lane_options} -mavx2)
  set_property(SOURCE sections/lanes/avx512.cpp PROPERTY COMPILE_OPTIONS ${lane_options} -mavx512f
                                                         -mavx512dq)
endif()
target_compile_features(mphi PUBLIC cxx_std_20)
target_include_directories(mphi PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
target_compile_definitions(mphi PRIVATE MPHI_VERSION="${PROJECT_VERSION}" BOOST_ALLOW_DEPRECATED_HEADERS)
# Users of the installed package do not need the libraries that are only headers.
target_link_libraries(
  mphi PRIVATE $<BUILD_INTERFACE:Boost::headers> $<BUILD_INTERFACE:Eigen3::Eigen> fmt::fmt
               $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> tomlplusplus::tomlplusplus
               EXPAT::EXPAT LibZip::LibZip)
find_package(FastFloat QUIET) # needed only with libc++
if(FastFloat_FOUND)
  target_link_libraries(mphi PRIVATE $<BUILD_INTERFACE:FastFloat::fast_float>)
endif()
if(EMSCRIPTEN)
  add_subdirectory(engine/page)
  return()
endif()

find_package(HDF5 REQUIRED COMPONENTS C) # a version here would refuse its own package files
if(HDF5_VERSION VERSION_LESS 1.10.7)
  message(FATAL_ERROR "mphi needs HDF5 1.10.7 or later, for H5Pset_file_locking")
endif()
find_package(TBB REQUIRED)
find_package(CLI11 REQUIRED)
target_link_libraries(mphi PRIVATE HDF5::HDF5 TBB::tbb)
if(NOT WIN32)
  find_package(Iconv REQUIRED)
  target_link_libraries(mphi PRIVATE Iconv::Iconv)
endif()

file(GLOB program_sources CONFIGURE_DEPENDS engine/cli/*.cpp)
list(FILTER program_sources EXCLUDE REGEX "/main.cpp$")
add_executable(mphi_program ${program_sources})
mphi_compile_by_folder(mphi_program)
if(WIN32)
  enable_language(RC)
  target_sources(mphi_program PRIVATE engine/cli/windows.rc)
endif()
set_target_properties(mphi_program PROPERTIES OUTPUT_NAME mphi)
# Flags are parsed once, and optimising CLI11 would be the slowest step of the build. That file is
# linked last, or its slow copies of std::string's functions would serve the whole program.
add_library(mphi_main STATIC engine/cli/main.cpp)
target_compile_options(mphi_main PRIVATE -O0)
target_link_libraries(mphi_main PRIVATE mphi::mphi CLI11::CLI11 fmt::fmt)
target_link_libraries(mphi_program PRIVATE mphi::mphi mphi_main fmt::fmt)

include(cmake/install.cmake)
if(MPHI_PYTHON)
  add_subdirectory(engine/python)
endif()
if(MPHI_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(MPHI_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
if(MPHI_BENCHMARKS)
  add_subdirectory(tests/bench)
endif()
