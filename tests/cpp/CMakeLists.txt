# Builds the embedding example and the core's own tests, with no Python, under two sanitizers.
# Use Clang: GCC takes twenty times as long to instrument the vector kernels.
cmake_minimum_required(VERSION 3.18...4.0)
project(core_tests LANGUAGES CXX)

add_compile_options(-O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
add_compile_definitions(FRACMORT_UNFORCED_INLINING)
add_link_options(-fsanitize=address,undefined)
add_subdirectory(../../examples/embed embed)
set_source_files_properties(../../cpp/core/numerics/dense_svd.cpp TARGET_DIRECTORY fracmort_core PROPERTIES COMPILE_OPTIONS -O0)

enable_testing()
foreach(program cpu_quota edge_cases legs time_grids)
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE fracmort::core)
  add_test(NAME ${program} COMMAND ${program})
endforeach()
add_test(NAME corridor COMMAND corridor)
set_tests_properties(corridor PROPERTIES PASS_REGULAR_EXPRESSION "corridor 0.02208585")
add_test(NAME edge_cases_baseline COMMAND edge_cases)
set_tests_properties(edge_cases_baseline PROPERTIES ENVIRONMENT FRACMORT_ISA=baseline)
