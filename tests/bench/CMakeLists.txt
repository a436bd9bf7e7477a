add_executable(bench_plain plain.cpp)
target_compile_features(bench_plain PRIVATE cxx_std_20)
# A peer gets every advantage that its author would give it.
target_compile_options(bench_plain PRIVATE -O3 -march=native -Wall -Wextra -Wconversion
                       $<$<BOOL:${SALVAGE_STRICT}>:-Werror>)

add_custom_target(benchmarks DEPENDS bench_plain)

add_executable(bench_kernels kernels.cpp)
salvage_configure(bench_kernels)
target_link_libraries(bench_kernels PRIVATE salvage::core benchmark::benchmark_main)
add_dependencies(benchmarks bench_kernels)
