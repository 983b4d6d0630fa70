# The programs that run.py times: ./wscript bench.
add_executable(bench-calculus calculus-bench.cc)
target_link_libraries(bench-calculus PRIVATE sdnsim::calculus)

add_executable(bench-stock-ns3 stock-ns3-bench.cc)
target_link_libraries(bench-stock-ns3 PRIVATE ns3::libapplications ns3::libinternet
                      ns3::libpoint-to-point)

add_executable(bench-lookup lookup-bench.cc)
target_link_libraries(bench-lookup PRIVATE sdnsim::openflow)

add_executable(bench-verify verify-bench.cc)
target_link_libraries(bench-verify PRIVATE sdnsim::verify)

add_executable(bench-check check-bench.cc)
target_include_directories(bench-check PRIVATE ..)
target_link_libraries(bench-check PRIVATE sdnsim::check)

add_custom_target(benchmarks DEPENDS programs bench-verify bench-calculus bench-stock-ns3
                  bench-lookup bench-check)
