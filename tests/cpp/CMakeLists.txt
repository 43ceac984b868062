# Builds the embedding example and the core's edge cases, with no Python, under two sanitizers.
cmake_minimum_required(VERSION 3.18...4.0)
project(core_tests LANGUAGES CXX)

add_compile_options(-O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
add_link_options(-fsanitize=address,undefined)
add_subdirectory(../../examples/embed embed)

add_executable(edge_cases edge_cases.cpp)
target_link_libraries(edge_cases PRIVATE fracmort::core)

enable_testing()
add_test(NAME corridor COMMAND corridor)
set_tests_properties(corridor PROPERTIES PASS_REGULAR_EXPRESSION "corridor 0.02208585")
add_test(NAME edge_cases COMMAND edge_cases)
add_test(NAME edge_cases_baseline COMMAND edge_cases)
set_tests_properties(edge_cases_baseline PROPERTIES ENVIRONMENT FRACMORT_ISA=baseline)
