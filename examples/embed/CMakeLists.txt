cmake_minimum_required(VERSION 3.18...4.0)
project(embed LANGUAGES CXX)

add_subdirectory(../.. fracmort)
add_executable(corridor corridor.cpp)
target_link_libraries(corridor PRIVATE fracmort::core)
