// Runs the contract suite over real sockets, threads and files. The workers are threads of this
// process, so that their assertions count.
#include <cstdlib>
#include <deque>
#include <filesystem>
#include <thread>

#include "contract.hpp"
#include "links/mesh.hpp"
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
  net::LocalMesh mesh(workers);
  // Each kind of link gets its share of the suite.
  static const net::TlsKey key("the secret of the contract suite");
  static int jobs = 0;
  if (++jobs % 3 > 0)
    mesh.plan = {mesh.plan.addresses, mesh.plan.token, &key, jobs % 3 == 1,
                 std::chrono::minutes(1)};
  std::vector<std::exception_ptr> failures(workers);
  std::vector<std::jthread> threads;
  threads.reserve(workers);
  for (std::uint32_t worker = 0; worker < workers; ++worker) {
    threads.emplace_back([&, worker] {
      try {
        net::ProcessSupervisor supervisor;
        net::run_worker({workers, 2, 7},
                        {mesh.plan, WorkerId{worker}, std::move(mesh.listeners[worker])},
                        supervisor, main);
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
