find_package(doctest REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp support/*.cpp)
if(WIN32)
  list(FILTER test_sources EXCLUDE REGEX /posix/)
endif()
add_executable(mphi_tests ${test_sources})
mphi_compile_by_folder(mphi_tests EXCEPT "/support/")
target_include_directories(mphi_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(mphi_tests PRIVATE MPHI_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                              MPHI_PROGRAM="$<TARGET_FILE:mphi_program>"
                                              DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
# From Clang 22 doctest names its cases by their lines, which clash when a folder is one file.
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 22)
  target_compile_definitions(mphi_tests PRIVATE DOCTEST_COUNTER=__COUNTER__)
  target_compile_options(mphi_tests PRIVATE -Wno-c2y-extensions)
endif()
add_dependencies(mphi_tests mphi_program)
# The work is in the library; optimising the assertions only slows the build.
target_compile_options(mphi_tests PRIVATE -O0)
# The linker keeps the first copy of an inline function, which must then be the library's.
target_link_options(mphi_tests PRIVATE
                    $<$<PLATFORM_ID:Linux>:LINKER:--whole-archive,$<TARGET_FILE:mphi>,--no-whole-archive>)
set_source_files_properties(support/brute_force.cpp PROPERTIES COMPILE_OPTIONS -O2)
target_link_libraries(mphi_tests PRIVATE mphi::mphi doctest::doctest fmt::fmt)

if(CMAKE_CROSSCOMPILING)
  return() # scripts/ports runs them
endif()
find_file(DOCTEST_MODULE doctest.cmake HINTS ${doctest_DIR} REQUIRED)
include(${DOCTEST_MODULE})
doctest_discover_tests(mphi_tests)
