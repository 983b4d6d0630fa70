# What `cmake --install` and the Debian package hold, besides the two programs.

install(DIRECTORY ${SDNSIM_DATA_FOLDERS} DESTINATION ${SDNSIM_DATA_DIR}
        PATTERN __pycache__ EXCLUDE)
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
# Debian wants a file `copyright` with the notice, but without the text of the licence.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS LICENSE)
file(READ LICENSE notice)
string(REGEX REPLACE "\n-----.*" "" notice "${notice}")
file(WRITE ${PROJECT_BINARY_DIR}/copyright "${notice}")
install(FILES ${PROJECT_BINARY_DIR}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES tools/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME sdnsim)

# The libraries, for find_package(sdnsim). That of the commands serves only our own program.
get_property(libraries GLOBAL PROPERTY SDNSIM_LIBRARIES)
list(REMOVE_ITEM libraries cli)
# An installed header is a promise. These are not in the manual, and no installed header needs them.
set(internal_headers
    base/csv-reader base/titles base/unicode bounds/kind-curves bounds/losses bounds/shared-buffers
    calculus/switched/arrivals calculus/switched/crossbars
    model/destination-routes model/loops queueing/frame-schedule queueing/greedy-matching
    queueing/padding results/call-quality results/class-summary
    results/drop-causes results/objectives results/transfers results/warnings scenario/addressing
    sim/event-loop sim/hosts/dctcp sim/hosts/host sim/hosts/light-stack sim/hosts/tcp-variants
    sim/hosts/workload sim/recording/queue-series
    sim/recording/transfer-statistics study/explore/reservation-tally study/sweep/slurm-commands
    study/sweep/slurm-options system/memory-file topology/demands topology/formats topology/gravity
    topology/link-values traffic/columns traffic/packet-trace traffic/size-cdf
    traffic/trace-envelope transport/congestion-control transport/range-set transport/receiver
    transport/retransmission-timeout transport/scoreboard transport/sender)
list(JOIN internal_headers "|" internal_headers)
foreach(name ${libraries})
  install(TARGETS sdnsim-${name} EXPORT sdnsim-targets)
  install(DIRECTORY src/${name} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/sdnsim
          FILES_MATCHING PATTERN *.h REGEX "/src/(${internal_headers})\\.h$" EXCLUDE)
endforeach()
# After those, since a released header that has aliases replaces the one of src/. CMake would
# take it to be up to date if both were written within a second.
install(CODE "set(ENV{CMAKE_INSTALL_ALWAYS} 1)")
install(DIRECTORY ${SDNSIM_COMPAT_HEADERS}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
include(CMakePackageConfigHelpers)
write_basic_package_version_file(sdnsim-config-version.cmake COMPATIBILITY AnyNewerVersion)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/sdnsim)
install(EXPORT sdnsim-targets NAMESPACE sdnsim:: DESTINATION ${package_dir})
install(FILES cmake/sdnsim-config.cmake cmake/dependencies.cmake cmake/ns3.cmake
              ${PROJECT_BINARY_DIR}/sdnsim-config-version.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The sdnsim developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3, python3-matplotlib")
# What a program built on the libraries needs.
file(STRINGS packages.txt development REGEX "^(lib.*-dev|nlohmann-json3-dev|ns3)$")
list(REMOVE_ITEM development libcli11-dev libgtest-dev libjemalloc-dev)
list(FILTER development EXCLUDE REGEX clang)
list(JOIN development ", " CPACK_DEBIAN_PACKAGE_SUGGESTS)
include(CPack)
