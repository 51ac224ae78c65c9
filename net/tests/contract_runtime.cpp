// Runs the contract suite over real sockets, threads and files. The workers are threads of this
// process, so that their assertions count.
#include <cstdlib>
#include <deque>
#include <filesystem>
#include <thread>

#include "contract.hpp"
#include "mesh.hpp"
#include "worker.hpp"

namespace weft::contract {
namespace {

struct ScratchFolder {
  ScratchFolder() {
    if (::mkdtemp(path.data()) == nullptr) net::fail_to("make", path);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
  std::string path = std::filesystem::temp_directory_path() / "weft-test-XXXXXX";
};

}  // namespace

void run_job(std::uint32_t workers, const WorkerMain& main) {
  net::MeshPlan plan = net::plan_mesh(workers);
  std::vector<std::exception_ptr> failures(workers);
  std::vector<std::jthread> threads;
  threads.reserve(workers);
  for (std::uint32_t worker = 0; worker < workers; ++worker) {
    threads.emplace_back([&, worker] {
      try {
        const WorkerId self{worker};
        auto sockets = net::join_mesh(plan, self, std::move(plan.listeners[worker]));
        net::ProcessSupervisor supervisor;
        net::run_worker({workers, 2, 7}, self, std::move(sockets), supervisor, main);
      } catch (...) {
        failures[worker] = std::current_exception();
      }
    });
  }
  threads.clear();
  rethrow_root_cause(failures);
}

std::string scratch_folder() {
  static std::deque<ScratchFolder> folders;
  return folders.emplace_back().path;
}

}  // namespace weft::contract
