cmake_minimum_required(VERSION 3.22)
project(release_pins LANGUAGES CXX)

find_package(mphi 0.1 REQUIRED)

file(GLOB sources *.cpp)
add_executable(release_pins ${sources})
target_link_libraries(release_pins PRIVATE mphi::mphi)
