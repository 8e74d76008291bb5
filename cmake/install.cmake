# The CMake package: the library, its public headers and the program.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/mphi)
install(TARGETS mphi EXPORT mphi-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS mphi_program)
install(EXPORT mphi-targets NAMESPACE mphi:: DESTINATION ${package_folder})

# The headers that docs/cpp.md lists, and those that they include. They need only the standard
# library, which scripts/test-package checks.
set(wanted sections/section engine/run engine/io/hdf5 engine/io/json engine/report/report
           engine/batch/result_files engine/batch/validate engine/checks/methods
           engine/curves/measured)
foreach(name errors prestress section_states moment_curvature interaction cyclic stages service
             unbonded_rules beam/load_deflection)
  list(APPEND wanted solvers/${name})
endforeach()
set(mark "// Internal: include the headers that docs/cpp.md lists.\n// IWYU pragma: private\n")
set(documented materials/law ${wanted})
set(installed "")
while(wanted)
  list(POP_FRONT wanted header)
  if(header IN_LIST installed)
    continue()
  endif()
  list(APPEND installed ${header})
  cmake_path(GET header PARENT_PATH folder)
  set(file ${PROJECT_SOURCE_DIR}/${header}.hpp)
  if(NOT header IN_LIST documented)
    set(marked ${PROJECT_BINARY_DIR}/internal/${header}.hpp)
    install(CODE "file(READ [[${file}]] text)\nfile(WRITE [[${marked}]] \"${mark}\${text}\")")
    set(file ${marked})
  endif()
  install(FILES ${file} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/mphi/${folder})
  file(STRINGS ${header}.hpp included REGEX "^#include \"mphi/")
  list(TRANSFORM included REPLACE "^#include \"mphi/(.*)\\.hpp\".*" "\\1")
  list(APPEND wanted ${included})
endwhile()

write_basic_package_version_file(mphi-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/mphi-config.cmake cmake/FindLibZip.cmake ${PROJECT_BINARY_DIR}/mphi-config-version.cmake
        DESTINATION ${package_folder})
