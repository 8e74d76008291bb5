find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG HINTS ${nanobind_folder})
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "MPHI_PYTHON needs nanobind: ${Python_EXECUTABLE} -m pip install nanobind")
endif()

file(GLOB binding_sources CONFIGURE_DEPENDS *.cpp)
# Compiled for size, its copies of the standard library's templates would slow the engine too.
nanobind_add_module(_core STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS ${binding_sources})
mphi_compile_by_folder(_core)
get_target_property(runtime _core LINK_LIBRARIES)
list(FILTER runtime INCLUDE REGEX ^nanobind)
target_compile_options(${runtime} PRIVATE -w)
target_link_libraries(_core PRIVATE mphi::mphi fmt::fmt)

# With links to its Python files, the package imports from the build folder.
set(package ${PROJECT_BINARY_DIR}/python/mphi)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY $<1:${package}>)
file(MAKE_DIRECTORY ${package})
file(GLOB modules RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/mphi CONFIGURE_DEPENDS mphi/*.py)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/mphi/${module} ${package}/${module} SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION mphi COMPONENT python)
  install(TARGETS mphi_program RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
endif()
