# Included by each toolchain file, which sets `port`. Only what ports/libraries made is found.
cmake_path(SET ports NORMALIZE ${CMAKE_CURRENT_LIST_DIR}/../build/ports)
list(APPEND CMAKE_FIND_ROOT_PATH ${ports}/${port}/prefix ${ports}/headers)
list(APPEND CMAKE_PREFIX_PATH ${ports}/${port}/prefix ${ports}/headers)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(HDF5_USE_STATIC_LIBRARIES ON)
