# A project of its own, since it compiles the libraries with clang for libFuzzer. tools/fuzz.py
# builds it. Each NAME.cc here becomes fuzz-NAME, linked with the libraries that it includes.
cmake_minimum_required(VERSION 3.25)
project(sdnsim-fuzz LANGUAGES C CXX)

set(SDNSIM_SANITIZE ON CACHE BOOL "")
set(CMAKE_BUILD_TYPE Debug)
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -gline-tables-only -fsanitize=fuzzer-no-link")
# libstdc++ 12 uses what it has deprecated itself.
add_compile_options(-Wno-deprecated-declarations)
set(CMAKE_UNITY_BUILD ON)
add_subdirectory(../.. sdnsim EXCLUDE_FROM_ALL)
include(../../cmake/compiler.cmake)

file(GLOB targets CONFIGURE_DEPENDS *.cc)
foreach(source ${targets})
  cmake_path(GET source STEM LAST_ONLY name)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  file(STRINGS ${source} libraries REGEX "^#include .sdnsim/")
  list(TRANSFORM libraries REPLACE "^#include .sdnsim/([a-z]+)/.*" "sdnsim::\\1")
  add_executable(fuzz-${name} ${source})
  target_include_directories(fuzz-${name} PRIVATE ..)
  target_link_libraries(fuzz-${name} PRIVATE ${libraries} -fsanitize=fuzzer)
endforeach()
