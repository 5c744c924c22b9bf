find_package(benchmark CONFIG REQUIRED)

# The yardstick is given the whole of this processor; mdpworm is built for any.
add_executable(textbook_worm textbook_worm.cpp)
target_compile_options(textbook_worm PRIVATE -O3 -march=native -ffp-contract=fast)

add_executable(gauge_bench gauge_bench.cpp)
target_link_libraries(gauge_bench PRIVATE mdp_test_support benchmark::benchmark_main)
