# A project of a release's user. TARGETS are the released targets, and USES is a generated file with
# a function Use_NAME for each, which uses every name in its headers.
cmake_minimum_required(VERSION 3.25)
project(outside C CXX)
find_package(sdnsim ${VERSION} REQUIRED)

# Reading the headers takes long, so it is done once. Each program then links one target alone, and
# the linker keeps only that target's function. They never run, so nothing is initialised.
add_library(uses STATIC ${USES})
target_compile_options(uses PRIVATE -w -ffunction-sections -fdata-sections)
add_custom_command(TARGET uses POST_BUILD
                   COMMAND ${CMAKE_OBJCOPY} "--remove-section=.init_array*" $<TARGET_FILE:uses>
                   VERBATIM)
file(CONFIGURE OUTPUT main.c CONTENT "int main(void) { return 0; }\n")
add_custom_target(libraries)
foreach(name ${TARGETS})
  string(MAKE_C_IDENTIFIER Use_${name} function)
  target_link_libraries(uses PRIVATE sdnsim::${name})
  add_executable(use-${name} ${PROJECT_BINARY_DIR}/main.c)
  target_link_libraries(use-${name} PRIVATE $<TARGET_FILE:uses> sdnsim::${name})
  target_link_options(use-${name} PRIVATE LINKER:--gc-sections,--require-defined=${function})
  set_target_properties(use-${name} PROPERTIES LINKER_LANGUAGE CXX)
  add_dependencies(use-${name} uses)
  add_dependencies(libraries use-${name})
endforeach()

if(SCRATCH)
  add_subdirectory(${SCRATCH} scratch)
endif()
