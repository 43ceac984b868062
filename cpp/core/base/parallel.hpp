// Share a loop between threads.
//
// Threads are started per call and only for enough work: a pool or OpenMP would hang in a forked child. How the
// range is cut depends on timing, so an element's result must not depend on its neighbours. To reduce, make each
// element a fixed block of the work and add the blocks' results in order.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace fracmort {

struct Execution {
  int threads = 1;             // The most to use; 0 for `usable_cpus()`.
  std::function<void()> poll;  // Called now and then on the caller's thread. It throws to stop the work.
  std::size_t grain = 1;       // So many elements cost less together than apart, and are cut up only if they are slow.
};

using RangeTask = std::function<void(std::size_t begin, std::size_t end)>;

// Cover [0, count). Each thread calls `make_task` once, so a task may own a workspace. If elements throw, the
// exception of the first is the one passed on. Loops may be nested.
void parallel_for(std::size_t count, const Execution& execution, const std::function<RangeTask()>& make_task);

// The same, with a task that need not be copyable.
template <class MakeTask>
void for_each_range_with(std::size_t count, const Execution& execution, const MakeTask& make_task) {
  parallel_for(count, execution, [&]() -> RangeTask {
    using Task = decltype(make_task());
    return [task = std::shared_ptr<Task>(new Task(make_task()))](std::size_t begin, std::size_t end) {
      (*task)(begin, end);
    };
  });
}

// The same, one index at a time.
template <class MakeTask>
void for_each_index_with(std::size_t count, const Execution& execution, const MakeTask& make_task) {
  for_each_range_with(count, execution, [&] {
    return [task = make_task()](std::size_t begin, std::size_t end) mutable {
      for (; begin < end; ++begin) task(begin);
    };
  });
}

// The same, with one task that all threads share.
template <class Task>
void for_each_index(std::size_t count, const Execution& execution, const Task& task) {
  for_each_index_with(count, execution, [&] { return std::cref(task); });
}

// Lets a long element be interrupted: throws if the enclosing loop has been told to stop.
void checkpoint();

// The same for work that has no checkpoints, such as a library's. It runs on a thread of its own, which an interruption
// leaves to finish alone, so it must own all that it uses.
void run_abandonable(const std::function<void()>& work);

}  // namespace fracmort
