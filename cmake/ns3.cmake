# Finds ns-3, and evens out what its versions' CMake packages differ in. The differences of their
# C++ are in src/sim/ns3-versions.h. The installed CMake package reads this too.

set(SDNSIM_OLDEST_NS3 3.37)
set(SDNSIM_NEWEST_NS3 3.43)

# ns-3's package matches only an exact version, so find_package cannot be given the range.
find_package(ns3 REQUIRED)
string(REGEX MATCH "^[0-9]+\\.([0-9]+)" SDNSIM_NS3_RELEASE "${ns3_VERSION}")
set(SDNSIM_NS3_MINOR ${CMAKE_MATCH_1})
if(NOT SDNSIM_NS3_RELEASE OR SDNSIM_NS3_RELEASE VERSION_LESS SDNSIM_OLDEST_NS3
   OR SDNSIM_NS3_RELEASE VERSION_GREATER SDNSIM_NEWEST_NS3)
  message(FATAL_ERROR "sdnsim supports ns-${SDNSIM_OLDEST_NS3} to ns-${SDNSIM_NEWEST_NS3}, but "
                      "${ns3_DIR} has ns-${ns3_VERSION}. Name another with -Dns3_DIR=FOLDER.")
endif()

# A module's target is ns3::libcore in 3.37 and ns3::core in 3.43. Both names work with either.
block()
  # An outside project may have found ns-3 already, in a folder above.
  set(modules "")
  set(folder ${CMAKE_CURRENT_SOURCE_DIR})
  while(folder)
    get_directory_property(imported DIRECTORY ${folder} IMPORTED_TARGETS)
    list(APPEND modules ${imported})
    get_directory_property(folder DIRECTORY ${folder} PARENT_DIRECTORY)
  endwhile()
  list(FILTER modules INCLUDE REGEX "^ns3::")
  foreach(module ${modules})
    string(REGEX REPLACE "^ns3::(lib)?" "" name ${module})
    foreach(alias ns3::${name} ns3::lib${name})
      if(NOT TARGET ${alias})
        add_library(${alias} INTERFACE IMPORTED)
        target_link_libraries(${alias} INTERFACE ${module})
      endif()
    endforeach()
  endforeach()
endblock()
