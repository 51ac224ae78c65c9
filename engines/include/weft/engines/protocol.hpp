// A consistency protocol of your own. docs/protocols.md is the guide.
//
//   class Mine final : public weft::protocol::Protocol<Ask, Answer> {     its kinds of message
//    public:
//     static Declaration declare();
//     using Protocol::Protocol;                        or a constructor that takes Site& first
//     void on_turn() override;
//     void on_message(WorkerId from, const Ask&) override;                one for each kind
//   };
//   weft::main(argc, argv, program, {.protocols = {weft::protocol::of<Mine>()}});
//
// Each worker has one, on one thread. It is made when all replicas are current and no task is
// taken: at the start, and anew after a recovery. So it needs no code for snapshots or faults.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "weft/engines/extensions.hpp"
#include "weft/engines/site.hpp"

namespace weft::protocol {

using weft::Consistency;
using weft::LocalId;
using weft::WorkerId;
using weft::Writes;

namespace detail {
[[noreturn, gnu::cold, gnu::noinline]] inline void fail_claim(const char* claim) {
  throw InvariantError(std::string("broken invariant: ") + claim);
}
}  // namespace detail

/// Asserts an invariant of the protocol in every build. `claim` says what should be true.
inline void require(bool holds, const char* claim) {
  if (!holds) detail::fail_claim(claim);
}

/// A T for each master of this worker. It checks each index, as it may come from a message.
template <class T>
class PerMaster {
 public:
  explicit PerMaster(const Site& site, const T& first = {}) : cells_(site.masters(), {first}) {}

  T& operator[](LocalId master) { return cells_[index_of(master)].value; }
  const T& operator[](LocalId master) const { return cells_[index_of(master)].value; }

 private:
  struct Cell {
    T value;
  };

  std::uint32_t index_of(LocalId master) const {
    require(raw(master) < cells_.size(), "a PerMaster is indexed by a master of its own worker");
    return raw(master);
  }

  std::vector<Cell> cells_;
};

/// What Weft calls. Derive from `Protocol`.
class Base {
 public:
  explicit Base(Site& own) : site(own) {}
  virtual ~Base() = default;
  Base(const Base&) = delete;
  Base& operator=(const Base&) = delete;

  /// Called at the start, after each batch of messages, data, tasks and timers, and when the worker
  /// may start tasks again. If it has taken, put back, run, committed or aborted any, and tasks are
  /// left, it is called again without waiting. What it sends leaves when it returns.
  virtual void on_turn() = 0;
  virtual void on_timer(std::uint64_t /*token*/) {}
  /// For the debugger: the protocol's state of a master or a ghost, or nothing. It may be called in
  /// the middle of a turn, and must use only the const members of the site.
  virtual std::string describe(LocalId /*vertex*/) const { return {}; }
  /// `Protocol` implements it.
  virtual void dispatch(WorkerId from, std::uint8_t kind, Reader& in) = 0;

  Site& site;
};

namespace detail {

inline constexpr std::size_t max_message_kinds = 200;

template <class Message>
class Handler {
 public:
  virtual void on_message(WorkerId from, const Message& message) = 0;

 protected:
  ~Handler() = default;
};

}  // namespace detail

/// A message is a plain struct, of the types that a program's Value may have. Links keep their
/// order and lose nothing, and that order covers data and tasks too. All that one turn sends to a
/// worker arrives between the same two turns there.
template <class... Messages>
class Protocol : public Base, public detail::Handler<Messages>... {
  static_assert(sizeof...(Messages) <= detail::max_message_kinds,
                "weft: a protocol has 200 kinds of message at most");

 public:
  explicit Protocol(Site& own) : Base(own) {}

  /// `to` may be this worker, which then gets it without waiting for a peer.
  template <class Message>
  void send(WorkerId to, const Message& message) {
    static_assert((std::is_same_v<Message, Messages> || ...),
                  "weft: list each kind of message that a protocol sends in `Protocol<...>`");
    std::uint8_t kind = 0;
    static_cast<void>(((!std::is_same_v<Message, Messages> && ++kind != 0) && ...));
    site.post(to, kind).put(message);
  }

  void dispatch([[maybe_unused]] WorkerId from, std::uint8_t kind,
                [[maybe_unused]] Reader& in) final {
    [[maybe_unused]] std::uint8_t next = 0;
    require(kind < sizeof...(Messages), "a message is of a known kind");
    ((kind == next++ ? handle<Messages>(from, in) : void()), ...);
  }

 private:
  template <class Message>
  void handle(WorkerId from, Reader& in) {
    static_cast<detail::Handler<Message>&>(*this).on_message(from, in.take<Message>());
  }
};

/// Each worker makes `Own(site, arguments...)`.
template <class Own, class... Arguments>
AnyProtocol of(Arguments... arguments) {
  static_assert(std::is_base_of_v<Base, Own>,
                "weft: a protocol derives from `weft::protocol::Protocol<...>`");
  static_assert(
      requires { Declaration{Own::declare()}; },
      "weft: a protocol needs `static weft::protocol::Declaration declare()`");
  static_assert(!std::is_abstract_v<Own>,
                "weft: a protocol needs `void on_turn()`, and for each kind of message "
                "`void on_message(weft::WorkerId from, const Message&)`");
  return {Own::declare(), [... kept = std::move(arguments)](Site& site) {
            return std::make_unique<Own>(site, kept...);
          }};
}

}  // namespace weft::protocol
