# x86-64 Linux with glibc 2.28, by conda-forge's compiler and sysroot.
set(port wheel)
include(${CMAKE_CURRENT_LIST_DIR}/prefix.cmake)
set(CMAKE_C_COMPILER ${ports}/manylinux/bin/x86_64-conda-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER ${ports}/manylinux/bin/x86_64-conda-linux-gnu-g++)
# The module exports none of its libraries, so h5py's HDF5 and its own never meet.
set(CMAKE_EXE_LINKER_FLAGS_INIT "-static-libstdc++ -static-libgcc -s")
set(CMAKE_MODULE_LINKER_FLAGS_INIT "${CMAKE_EXE_LINKER_FLAGS_INIT} -Wl,--exclude-libs,ALL")
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE BOTH) # for nanobind
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE BOTH) # for Python
