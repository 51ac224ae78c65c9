// A protocol in which only the worker that holds a baton runs updates, one at a time. Its first try
// has a flaw; docs/finding-a-protocol-bug.md finds and mends it.
//
//   ask, grant, give back   between a worker and worker 0, which keeps the queue
//   flush, flushed          the mend: the baton goes back only once all have what was written
#include <deque>
#include <weft/algorithms.hpp>
#include <weft/weft.hpp>

namespace {

using namespace weft::protocol;

struct Ask {};
struct Grant {};
struct GiveBack {};
struct Flush {};
struct Flushed {};

class Baton final : public Protocol<Ask, Grant, GiveBack, Flush, Flushed> {
 public:
  static Declaration declare() {
    return {.name = "baton", .isolation = Isolation::serializable, .writes = Writes::edges};
  }

  Baton(Site& own, bool flushes) : Protocol(own), flushes_(flushes) {}

  void on_turn() override {
    if (state_ == State::holding) run_tasks();
    if (state_ != State::idle || !site.has_task()) return;
    state_ = State::asking;
    send(keeper, Ask{});
  }

  void on_message(WorkerId from, const Ask& /*ask*/) override {
    queue_.push_back(from);
    if (queue_.size() == 1) send(from, Grant{});
  }
  void on_message(WorkerId /*from*/, const Grant& /*grant*/) override { state_ = State::holding; }
  void on_message(WorkerId from, const GiveBack& /*back*/) override {
    require(!queue_.empty() && queue_.front() == from, "only its holder gives the baton back");
    queue_.pop_front();
    if (!queue_.empty()) send(queue_.front(), Grant{});
  }
  void on_message(WorkerId from, const Flush& /*flush*/) override { send(from, Flushed{}); }
  void on_message(WorkerId /*from*/, const Flushed& /*flushed*/) override {
    if (++flushed_ == site.workers()) give_back();
  }

  std::string describe(LocalId /*vertex*/) const override {
    return state_ == State::asking ? "its worker waits for the baton" : "";
  }

 private:
  enum class State : std::uint8_t { idle, asking, holding, flushing };
  static constexpr WorkerId keeper{0};

  void run_tasks() {
    ++site.counter("batons");
    for (int left = 1000; left > 0 && site.has_task(); --left) {
      const LocalId master = site.take();
      site.run({&master, 1});
    }
    site.publish();
    if (!flushes_) return give_back();
    state_ = State::flushing;
    flushed_ = 0;
    for (std::uint32_t worker = 0; worker < site.workers(); ++worker)
      send(WorkerId{worker}, Flush{});
  }

  void give_back() {
    state_ = State::idle;
    send(keeper, GiveBack{});
  }

  bool flushes_;
  State state_ = State::idle;
  std::uint32_t flushed_ = 0;
  /// On the keeper: the holder, and then those that wait.
  std::deque<WorkerId> queue_;
};

}  // namespace

int main(int argc, char** argv) {
  AnyProtocol first_try = of<Baton>(false);
  first_try.declaration.name = "baton-first-try";
  return weft::main(argc, argv, weft::Color{}, {.protocols = {first_try, of<Baton>(true)}});
}
