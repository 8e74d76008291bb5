# 64-bit Windows by MinGW-w64, with nothing to install beside the program.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)
set(CMAKE_EXE_LINKER_FLAGS_INIT -static)
set(CMAKE_CXX_FLAGS_INIT "-DZIP_STATIC -DXML_STATIC")
set(CMAKE_CXX_STANDARD_LIBRARIES "-lssp -ladvapi32 -lshell32" CACHE STRING "oneTBB guards its stack")
set(port windows)
include(${CMAKE_CURRENT_LIST_DIR}/prefix.cmake)

# oneTBB asks for a protection that crashes GCC 12 on this target: bug 90458. The last flag wins.
set(CMAKE_CXX_COMPILE_OBJECT
    "<CMAKE_CXX_COMPILER> <DEFINES> <INCLUDES> <FLAGS> -fno-stack-clash-protection -o <OBJECT> -c <SOURCE>")
