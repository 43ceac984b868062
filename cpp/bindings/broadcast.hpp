// The loop that broadcasts batches as NumPy does, and what a thread sees of them.
#pragma once

#include <algorithm>
#include <mutex>
#include <string>
#include <string_view>

#include "bindings/batch.hpp"
#include "core/model/variations.hpp"

namespace fracmort::bindings {

// The shape that batches broadcast to, and the loop over its elements.
class Broadcast {
 public:
  static constexpr std::size_t most_elements = std::size_t{1} << 30U;

  template <class... Batches>
  explicit Broadcast(const Batches&... batches) {
    std::vector<const Source*> sources;
    const auto list = [&](const auto& batch) {
      for (const Source& column : batch.columns) sources.push_back(&column);
    };
    (list(batches), ...);
    merge(sources);
  }

  [[nodiscard]] const Shape& shape() const { return shape_; }

  // The numbers that a source which took part has for a block of elements. They are copied to `store` if they must be.
  const double* read(const Source& source, std::size_t first, std::size_t count, std::vector<double>& store) const;

  // " (at index 2, 5)", or nothing for a scalar.
  [[nodiscard]] std::string position(std::size_t index) const;

  // With the GIL released, call task(first, count) for blocks of flat indices. Each thread gets its own task from
  // `make_task`. A block that is refused is run again one element at a time, to name the first at fault.
  template <class MakeTask>
  void run(int threads, const MakeTask& make_task) const {
    const Released released;
    Execution execution = released.interruptible(threads);
    execution.grain = block_size;
    for_each_range_with(size_, execution, [&] {
      return [this, task = make_task()](std::size_t begin, std::size_t end) mutable {
        for (std::size_t count = block_size; begin < end;) {
          count = std::min(count, end - begin);
          try {
            task(begin, count);
            begin += count;
          } catch (const InputError& error) {
            if (count == 1) throw InputError(error.what() + position(begin));
            count = 1;
          }
        }
      };
    });
  }

 private:
  void merge(const std::vector<const Source*>& sources);
  [[nodiscard]] std::size_t offset(std::size_t index, const Shape& part) const;

  Shape shape_;
  std::size_t size_ = 1;
};

// One thread's view of a batch. What it returns lasts until its next call.
template <class Value>
class Cursor {
 public:
  Cursor(const Batch<Value>& batch, const Broadcast& all) : batch_(batch), all_(all), stores_(batch.columns.size()) {}

  simd::Each<Value> block(std::size_t first, std::size_t count) {
    if (batch_.columns.empty()) return same_for_all(batch_.prototype);
    if constexpr (std::is_same_v<Value, double>) return one_each(read(0, first, count));
    if (values_.size() < count) values_.resize(count, batch_.prototype);
    for (std::size_t c = 0; c < stores_.size(); ++c) {
      batch_.columns[c].assign(values_.data(), count, read(c, first, count), batch_.columns[c].width);
    }
    return {values_.data(), 1};
  }

  // One field alone, which is the prototype's `shared` if it does not vary.
  Column field(std::string_view name, const double& shared, std::size_t first, std::size_t count) {
    for (std::size_t c = 0; c < stores_.size(); ++c) {
      if (name == batch_.columns[c].name) return one_each(read(c, first, count));
    }
    return same_for_all(shared);
  }

 private:
  const double* read(std::size_t column, std::size_t first, std::size_t count) {
    return all_.read(batch_.columns[column], first, count, stores_[column]);
  }

  const Batch<Value>& batch_;
  const Broadcast& all_;
  std::vector<Value> values_;
  std::vector<std::vector<double>> stores_;
};

// The same for models, whose numbers stay in columns.
class ModelCursor {
 public:
  ModelCursor(const Models& batch, const Broadcast& all) : batch_(batch), all_(all), stores_(batch.columns.size()) {}

  // Also makes `model` the block's first.
  Variations block(std::size_t first, std::size_t count);

  [[nodiscard]] const Model& model() const { return first_ ? *first_ : batch_.prototype; }

 private:
  const Models& batch_;
  const Broadcast& all_;
  std::optional<Model> first_;
  std::vector<std::vector<double>> stores_;
};

// Counts the elements that deserve a warning, and keeps a figure from the first. Threads may share it.
class WarningTally {
 public:
  void add(std::size_t index, double figure);

  // None, or (count, the first one's position as text, its figure).
  [[nodiscard]] py::object report(const Broadcast& all) const;

 private:
  std::mutex mutex_;
  std::size_t count_ = 0, first_ = 0;
  double figure_ = 0;
};

}  // namespace fracmort::bindings
