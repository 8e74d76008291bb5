# A static zlib. Its own project always adds a shared one, from files that Debian's source lacks.
cmake_minimum_required(VERSION 3.22)
project(zlib C)
file(GLOB sources ${SOURCES}/*.c)
add_library(z STATIC ${sources})
target_compile_definitions(z PRIVATE HAVE_UNISTD_H)
install(TARGETS z)
install(FILES ${SOURCES}/zlib.h ${SOURCES}/zconf.h TYPE INCLUDE)
