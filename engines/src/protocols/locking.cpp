// Distributed GraphLab's pipelined locking. Each task locks its scope, as scope_locking.hpp
// describes, and many do so at once. Under vertex consistency there are no locks, and writes go to
// all ghosts at once.
#include "scope_locking.hpp"
#include "weft/engines/detail/builtin_protocols.hpp"

namespace weft::protocol {
namespace {

class Locking final : public ScopeLocking<> {
 public:
  static Declaration declare() {
    return {.name = "locking",
            .isolation = Isolation::strict_serializable,
            .is_exclusive = true,
            .takes_consistency = true,
            .takes_asynchronous_snapshots = true};
  }

  using ScopeLocking::ScopeLocking;

  void on_turn() override {
    batch_.clear();
    while (site.has_task()) batch_.push_back(site.take());
    if (site.consistency() == Consistency::vertex) {
      site.run(batch_);
      site.publish();
    } else {
      lock_scopes(batch_);
      run_locked();
    }
  }

 private:
  std::vector<LocalId> batch_;
};

}  // namespace

AnyProtocol detail::locking() { return of<Locking>(); }

}  // namespace weft::protocol
