// The scheduler under contention, for ThreadSanitizer. `npm run test:threads` builds and runs it.
#include "runtime/pool.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <random>
#include <stdexcept>

namespace quasipath {
namespace {

constexpr size_t kEndless = size_t{1} << 60;

void expect(bool condition, const char* what) {
  if (condition) return;
  std::fprintf(stderr, "failed: %s\n", what);
  std::abort();
}

// A job that counts each task's runs in plain memory, so that any missing lock is a reported race.
struct Probe {
  Probe(size_t tasks, int threads) : runs(tasks == kEndless ? 0 : tasks) {
    job->tasks = tasks;
    job->threads = threads;
    job->makeRunner = [this]() -> Runner {
      runners++;
      return [this, ownMemory = std::make_shared<size_t>()](size_t task) {
        *ownMemory = task;
        if (task == failAt) throw std::runtime_error("as planned");
        if (task < runs.size()) runs[task]++;
        if (task % 8 == 0) std::this_thread::yield();
      };
    };
    // A promise that is kept twice throws, and so ends the program.
    job->onEnd = [this] { ended.set_value(); };
  }

  void wait() {
    ended.get_future().wait();
    expect(runners <= job->threads, "a job has no more runners than threads");
    expect(size_t(std::count(runs.begin(), runs.end(), 1)) == job->finished || runs.empty(),
           "each finished task ran once");
  }

  const std::shared_ptr<Job> job = std::make_shared<Job>();
  std::vector<int> runs;
  size_t failAt = kEndless;
  std::atomic<int> runners{0};
  std::promise<void> ended;
};

void jobsEndInEveryWay(unsigned seed) {
  std::minstd_rand random(seed);
  std::list<Probe> whole, cancelled, failing;
  Pool pool;
  for (int i = 0; i < 30; i++) {
    const int threads = 1 + random() % 6;
    pool.start(whole.emplace_back(random() % 50, threads).job);
    pool.start(cancelled.emplace_back(i % 2 ? kEndless : random() % 50, threads).job);
    failing.emplace_back(100, threads).failAt = random() % 100;
    i % 3 ? pool.start(failing.back().job) : pool.run(failing.back().job);
    pool.run(whole.emplace_back(random() % 50, threads).job);
    pool.cancel(cancelled.back().job);
    pool.cancel(cancelled.front().job);
  }
  for (Probe& probe : whole) {
    probe.wait();
    expect(probe.job->finished == probe.job->tasks && !probe.job->failure, "a job runs whole");
  }
  for (Probe& probe : cancelled) probe.wait();
  for (Probe& probe : failing) {
    probe.wait();
    expect(probe.job->failure != nullptr, "a task's exception reaches its job");
  }
}

// It would hang if the small job had to wait.
void smallJobsPassEndlessAndSlowOnes() {
  std::list<Probe> endless;
  Probe slow(1, 1), small(100, 1);
  Pool pool;
  std::promise<void> release;
  slow.job->slow = true;
  slow.job->makeRunner = [&]() -> Runner { return [&](size_t) { release.get_future().wait(); }; };
  pool.start(slow.job);
  for (int i = 0; i < 20; i++) pool.start(endless.emplace_back(kEndless, 4).job);
  pool.start(small.job);
  small.wait();
  release.set_value();
}

void poolsStopInMidRun() {
  for (size_t round = 0; round < 200; round++) {
    Probe probe(kEndless, 1 + round % 4);
    {
      Pool pool;
      pool.start(probe.job);
      while (probe.job->finished < round) std::this_thread::yield();
    }
    const auto status = probe.ended.get_future().wait_for(std::chrono::seconds(0));
    expect(status == std::future_status::timeout, "a pool that stops reports no end");
  }
}

}  // namespace
}  // namespace quasipath

int main() {
  for (unsigned seed = 1; seed <= 40; seed++) quasipath::jobsEndInEveryWay(seed);
  quasipath::smallJobsPassEndlessAndSlowOnes();
  quasipath::poolsStopInMidRun();
  std::puts("the scheduler's tests passed");
}
