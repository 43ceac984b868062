// A block of models that differ only in their numbers: one model, and a column for each field that varies.
#pragma once

#include <array>
#include <cstddef>

#include "core/model/model.hpp"
#include "core/numerics/block.hpp"

namespace fracmort {

enum class Field { mu0, a, sigma, hurst, p1, elasticity, passing, gamma, mu, theta, weight, rate, kappa };
constexpr std::size_t field_count = static_cast<std::size_t>(Field::kappa) + 1;

double& field_of(Model& model, Field field);

// A view. Each number must be one that `Dynamics` accepts in its field; only the laws of the jumps are checked again.
class Variations {
 public:
  void add(Field field, const double* numbers) { columns_[size_++] = {field, numbers}; }

  [[nodiscard]] bool any() const { return size_ > 0; }

  // The field's column, or `shared` for all if it does not vary.
  [[nodiscard]] Column column(Field field, const double& shared) const;

  [[nodiscard]] bool same(std::size_t i, std::size_t j) const {
    return std::all_of(columns_.begin(), columns_.begin() + size_,
                       [&](const Varied& varied) { return varied.numbers[i] == varied.numbers[j]; });
  }

  // Make a model the i-th.
  void apply(std::size_t i, Model& model) const;

  // Those from the i-th on.
  [[nodiscard]] Variations from(std::size_t i) const;

  // Those listed, copied to `store`.
  using Store = std::array<Numbers, field_count>;
  [[nodiscard]] Variations gathered(Elements members, Store& store) const;

 private:
  struct Varied {
    Field field;
    const double* numbers;
  };

  std::array<Varied, field_count> columns_{};
  std::size_t size_ = 0;
};

// What `Dynamics` holds, as columns. It views the dynamics and the variations.
class DynamicsBlock {
 public:
  DynamicsBlock(const Dynamics& dynamics, const Variations& variations, std::size_t count);
  DynamicsBlock(const DynamicsBlock&) = delete;
  DynamicsBlock& operator=(const DynamicsBlock&) = delete;

  // The jumps over a span, under one of the two laws below.
  [[nodiscard]] simd::CompensatedJumps jumps(const simd::JumpColumns& law, Column span) const {
    return {family_, kappa_, law, mean_, span};
  }

  simd::GaussianColumns gaussian;
  Column intensity;  // At the model's start.
  Column hurst, gamma, theta, loading;
  simd::JumpColumns physical, pricing;

 private:
  Column set_jumps(const Dynamics& dynamics, const Variations& variations, std::size_t count);

  Family family_;
  Column kappa_, mean_;
  Numbers b_, diffusion_, jump_share_, loading_;
  std::array<Numbers, 6> laws_;
};

}  // namespace fracmort
