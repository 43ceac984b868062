#include "core/base/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "core/base/cpus.hpp"

namespace fracmort {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::microseconds chunk_time{100};      // Long beside a clock reading, short beside a whole loop.
constexpr std::chrono::microseconds worth_a_thread{300};  // Several times the cost of starting one.
constexpr std::chrono::milliseconds grain_time{4};        // The longest that a thread should be left to finish alone.
constexpr std::chrono::milliseconds poll_interval{50};
constexpr std::size_t longest_chunk = 1024;

struct Stopped : std::exception {};

class Loop;
thread_local Loop* innermost = nullptr;

class Loop {
 public:
  Loop(std::size_t count, const Execution& execution, const std::function<RangeTask()>& make_task)
      : count_(count), execution_(execution), make_task_(make_task) {}

  void run() {
    work(true);
    for (std::future<void>& helper : helpers_) {
      while (helper.wait_for(poll_interval) != std::future_status::ready) guarded(count_, [&] { check(); });
    }
    if (failure_) std::rethrow_exception(failure_);
  }

  void check() {
    if (stopped_) throw Stopped();
    if (std::this_thread::get_id() != owner_) return;
    try {
      if (outer_ != nullptr) outer_->check();
      if (execution_.poll && Clock::now() - polled_ > poll_interval) {
        execution_.poll();
        polled_ = Clock::now();
      }
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      failure_ = std::current_exception();
      stopped_ = true;
      throw;
    }
  }

 private:
  template <class Step>
  void guarded(std::size_t index, const Step& step) {
    try {
      step();
    } catch (...) {
      next_ = count_;
      const std::scoped_lock lock(mutex_);
      if (stopped_ || (failure_ && failed_at_ <= index)) return;
      failure_ = std::current_exception();
      failed_at_ = index;
    }
  }

  void work(bool may_recruit) {
    Loop* const enclosing = innermost;
    innermost = this;
    RangeTask task;
    Clock::time_point before = Clock::now();
    for (std::size_t chunk = 1, begin = next_++; begin < count_; begin = next_.fetch_add(chunk)) {
      const std::size_t end = std::min(count_, begin + chunk);
      guarded(begin, [&] {
        if (!task) task = make_task_();
        task(begin, end);
        if (end == count_) return;
        check();
        const Clock::time_point now = Clock::now();
        chunk = next_chunk(chunk, now - before);
        before = now;
        if (may_recruit && now - started_ > chunk_time) may_recruit = !recruit(end, now - started_);
      });
    }
    innermost = enclosing;
  }

  [[nodiscard]] std::size_t next_chunk(std::size_t last, Clock::duration took) const {
    const auto fitting = [&](Clock::duration time) {
      return last * static_cast<std::size_t>(time.count()) / static_cast<std::size_t>(took.count() + 1);
    };
    const std::size_t grain = execution_.grain, timed = std::min({fitting(chunk_time), 4 * last, longest_chunk});
    return timed > grain ? timed - timed % grain : std::clamp<std::size_t>(fitting(grain_time), 1, grain);
  }

  // Start as many threads as the remaining work, judged by the first `done` elements, pays for.
  bool recruit(std::size_t done, std::chrono::duration<double> spent) {
    const double paid_for = spent / worth_a_thread * static_cast<double>(count_ - done) / static_cast<double>(done);
    if (paid_for < 2) return false;
    const std::size_t allowed = execution_.threads > 0 ? static_cast<std::size_t>(execution_.threads) : usable_cpus();
    const std::size_t wanted = std::min({allowed, count_ - done, static_cast<std::size_t>(std::min(paid_for, 1e4))});
    try {
      while (helpers_.size() + 1 < wanted) helpers_.push_back(std::async(std::launch::async, [this] { work(false); }));
    } catch (const std::system_error&) {
      return true;  // The system has no more threads, and those that it gave will do.
    }
    return true;
  }

  const std::size_t count_;
  const Execution& execution_;
  const std::function<RangeTask()>& make_task_;
  Loop* const outer_ = innermost;
  const std::thread::id owner_ = std::this_thread::get_id();
  const Clock::time_point started_ = Clock::now();
  Clock::time_point polled_ = started_;
  std::atomic<std::size_t> next_{0};
  std::atomic<bool> stopped_{false};
  std::mutex mutex_;
  std::exception_ptr failure_;
  std::size_t failed_at_ = 0;
  std::vector<std::future<void>> helpers_;
};

}  // namespace

void parallel_for(std::size_t count, const Execution& execution, const std::function<RangeTask()>& make_task) {
  Loop(count, execution, make_task).run();
}

void checkpoint() {
  if (innermost != nullptr) innermost->check();
}

void run_abandonable(const std::function<void()>& work) {
  std::packaged_task<void()> task(work);
  std::future<void> done = task.get_future();
  try {
    std::thread(std::move(task)).detach();
  } catch (const std::system_error&) {
    return work();  // The system has no more threads.
  }
  while (done.wait_for(poll_interval) != std::future_status::ready) checkpoint();
  done.get();
}

}  // namespace fracmort
