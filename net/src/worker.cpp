#include "worker.hpp"

#include "asio.hpp"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/steady_timer.hpp>

#include "offloaded_storage.hpp"
#include "pool_executor.hpp"
#include "tcp_transport.hpp"
#include "weft/net/file_storage.hpp"

namespace weft::net {
namespace {

class SteadyClock final : public Clock {
 public:
  SteadyClock(asio::io_context& events, Scheduler& scheduler)
      : events_(events), scheduler_(scheduler) {}

  Duration now() const override { return std::chrono::steady_clock::now() - start_; }

  void sleep_until(Duration deadline) override {
    while (now() < deadline) {
      asio::steady_timer timer(events_, start_ + deadline);
      timer.async_wait([waker = scheduler_.waker()](ErrorCode error) {
        if (!error) waker.wake();
      });
      scheduler_.park();
    }
  }

  void yield() override {
    asio::post(events_, [waker = scheduler_.waker()] { waker.wake(); });
    scheduler_.park();
  }

 private:
  asio::io_context& events_;
  Scheduler& scheduler_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

void run_worker(const LocalJob& job, WorkerId self, std::vector<Descriptor> sockets,
                const WorkerMain& main) {
  Scheduler scheduler;
  asio::io_context events(1);
  const auto keep_waiting = asio::make_work_guard(events);
  TcpTransport transport(events, scheduler, self, std::move(sockets));
  SteadyClock clock(events, scheduler);
  PoolExecutor executor(events, scheduler, job.threads);
  PoolExecutor disk_thread(events, scheduler, 1);
  FileStorage files;
  OffloadedStorage storage(files, disk_thread);
  Runtime runtime{scheduler, transport, clock, executor, storage, Random(job.seed)};

  Fiber fiber = scheduler.spawn([&] {
    main(runtime);
    transport.finish();
  });
  for (scheduler.run_ready(); !fiber.finished(); scheduler.run_ready()) events.run_one();
  fiber.join();
}

}  // namespace weft::net
