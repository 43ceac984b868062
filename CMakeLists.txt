cmake_minimum_required(VERSION 3.18...4.0)
project(fracmort LANGUAGES CXX)

option(FRACMORT_PYTHON "Build the Python extension" OFF)
option(FRACMORT_EMULATION "For tests: add the instruction set emulated512, with AVX-512's width on any CPU" OFF)
option(FRACMORT_UNITY "Compile many sources as one. Turn it off to recompile only what changes." ON)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# Link-time optimisation could move one instruction set's code into another's.
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
# A switch on an enumeration must name every case, whether or not it has a default.
if(MSVC)
  add_compile_options(/we4061 /we4062 /bigobj)
else()
  add_compile_options(-Wall -Wextra -Werror=switch -Werror=switch-enum -fno-math-errno)
endif()

if(FRACMORT_PYTHON)
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
endif()
find_package(Threads REQUIRED)
include(third_party/dependencies.cmake)

# Parsing Eigen, pybind11 and the standard library takes longer than compiling most of our files, so each is parsed as
# few times as will keep two cores busy. Names in unnamed namespaces must therefore differ within a target.
function(fracmort_unity target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${FRACMORT_UNITY} UNITY_BUILD_MODE GROUP)
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP all)
endfunction()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS cpp/core/*.cpp)
add_library(fracmort_core STATIC ${core_sources} cpp/simd/dispatch.cpp)
add_library(fracmort::core ALIAS fracmort_core)
target_compile_features(fracmort_core PUBLIC cxx_std_17)
# Programs that followed the embedding example of 0.1.0 include the exact engine from here.
file(CONFIGURE OUTPUT include/core/exact_engine.hpp CONTENT "#include \"core/pricing/exact_engine.hpp\"\n")
target_include_directories(fracmort_core PUBLIC cpp "${CMAKE_CURRENT_BINARY_DIR}/include")
target_link_libraries(fracmort_core PUBLIC Eigen3::Eigen Threads::Threads PRIVATE $<BUILD_INTERFACE:xsimd>)
# GCC pairs a value with its error by storing them apart and loading them as one, which stalls each row of a book.
target_compile_options(fracmort_core PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
fracmort_unity(fracmort_core ${core_sources})
# Eigen's SVD takes as long to compile as much of the rest, so it gets a core of its own.
set_source_files_properties(cpp/core/numerics/dense_svd.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Compile the hot loops once more, with the given flags, as the table fracmort::simd::<name>_kernels.
function(fracmort_instruction_set name)
  add_library(fracmort_${name} OBJECT cpp/simd/lanes/kernels.cpp)
  target_include_directories(fracmort_${name} PRIVATE cpp)
  target_link_libraries(fracmort_${name} PRIVATE xsimd)
  # A compiler that fused products and sums at will could round two copies of a loop differently.
  target_compile_options(fracmort_${name} PRIVATE ${ARGN} $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-ffp-contract=off>)
  target_compile_definitions(fracmort_${name} PRIVATE FRACMORT_TABLE=${name}_kernels)
  target_sources(fracmort_core PRIVATE $<TARGET_OBJECTS:fracmort_${name}>)
endfunction()

fracmort_instruction_set(baseline)
if(FRACMORT_EMULATION)
  fracmort_instruction_set(emulated512 -DXSIMD_WITH_EMULATED=1 -DFRACMORT_UNFORCED_INLINING -O1)
  target_compile_definitions(fracmort_core PRIVATE FRACMORT_EMULATION)
endif()
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#if !defined(__x86_64__) && !defined(_M_X64)\n#error\n#endif\nint main() {}" FRACMORT_X86)
if(FRACMORT_X86)
  target_compile_definitions(fracmort_core PRIVATE FRACMORT_X86)
  if(MSVC)
    fracmort_instruction_set(avx2 /arch:AVX2)
    fracmort_instruction_set(avx512 /arch:AVX512)
  else()
    fracmort_instruction_set(avx2 -mavx2 -mfma)
    fracmort_instruction_set(avx512 -mavx512f -mavx512cd -mavx512dq -mfma)
    # GCC 12 warns falsely about its own AVX-512 intrinsics.
    set_source_files_properties(cpp/simd/lanes/kernels.cpp PROPERTIES COMPILE_OPTIONS "-Wno-uninitialized;$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>")
  endif()
endif()

if(FRACMORT_PYTHON)
  find_package(pybind11 CONFIG REQUIRED HINTS "${fracmort_site_packages}/pybind11")
  file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  pybind11_add_module(_core ${binding_sources})
  fracmort_unity(_core ${binding_sources})
  target_link_libraries(_core PRIVATE fracmort::core)
  install(TARGETS _core LIBRARY DESTINATION fracmort)
endif()
