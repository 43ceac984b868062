// Choose the instruction set, once per process.
#include <cstdlib>
#include <string>
#include <vector>
#include <xsimd/xsimd.hpp>

#include "core/base/error.hpp"
#include "simd/kernels.hpp"

namespace fracmort::simd {

extern const Kernels baseline_kernels, avx2_kernels, avx512_kernels, emulated512_kernels;

namespace {

struct Choice {
  const char* name;
  const Kernels* table;
};

std::vector<Choice> usable() {
  std::vector<Choice> sets{{"baseline", &baseline_kernels}};
#ifdef FRACMORT_EMULATION
  sets.insert(sets.begin(), {"emulated512", &emulated512_kernels});
#endif
#ifdef FRACMORT_X86
  const auto cpu = xsimd::available_architectures();
  if (cpu.fma3_avx2) sets.push_back({"avx2", &avx2_kernels});
  if (cpu.avx512f && cpu.avx512cd && cpu.avx512dq) sets.push_back({"avx512", &avx512_kernels});
#endif
  return sets;
}

Choice choose() {
  const std::vector<Choice> sets = usable();
  const char* asked = std::getenv("FRACMORT_ISA");
  if (asked == nullptr || *asked == '\0') return sets.back();
  std::string names;
  for (const Choice& set : sets) {
    if (std::string(asked) == set.name) return set;
    names += std::string(names.empty() ? "" : ", ") + set.name;
  }
  refuse("FRACMORT_ISA is '", asked, "', but this CPU runs only: ", names);
}

const Choice& chosen() {
  static const Choice choice = choose();
  return choice;
}

}  // namespace

const Kernels& kernels() { return *chosen().table; }

const char* instruction_set() { return chosen().name; }

const char* usable_instruction_set(std::size_t index) {
  const std::vector<Choice> sets = usable();
  return index < sets.size() ? sets[index].name : nullptr;
}

}  // namespace fracmort::simd
