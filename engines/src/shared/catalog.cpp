// The only file that knows the engines by name.
#include "weft/engines/catalog.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "shared/engines.hpp"
#include "shared/schedulers.hpp"
#include "weft/core/spellings.hpp"
#include "weft/engines/detail/builtin_protocols.hpp"

namespace weft {
namespace {

using protocol::Isolation;

constexpr std::array<std::string_view, 6> order_of_advice{
    "chromatic", "locking", "async-serializable", "sync", "bounded", "disk"};
/// PowerGraph's names for the built-in ones, which the command also takes.
constexpr std::array<std::string_view, 2> engine_synonyms{"synchronous", "asynchronous"};
constexpr std::array<std::string_view, 1> scheduler_synonyms{"queued_fifo"};
constexpr std::size_t longest_name = 64;

protocol::Declaration exclusive(std::string name, bool takes_consistency = false) {
  return {.name = std::move(name),
          .isolation = Isolation::serializable,
          .is_exclusive = true,
          .takes_consistency = takes_consistency};
}

std::unique_ptr<Engine> make_superstep_engine(const EngineSetup& setup) {
  if (setup.program.make_stepper) return make_step_engine(setup);
  return setup.program.make_solver ? make_solver_engine(setup) : make_sync_engine(setup);
}

std::unique_ptr<Engine> make_engine_on_disk(const EngineSetup& setup) {
  return setup.options.type.has_supersteps() ? make_sync_engine(setup) : make_disk_engine(setup);
}

EngineType type_of(const protocol::AnyProtocol& own) {
  const auto shared = std::make_shared<const protocol::AnyProtocol>(own);
  return {
      .declared = own.declaration,
      .make = [shared](const EngineSetup& setup) { return make_protocol_engine(setup, *shared); },
      .runs_scopes = true,
      .is_protocol = true};
}

std::vector<EngineType> builtin_engines() {
  return {{.declared = {"sync"},
           .make = make_superstep_engine,
           .order = Ordering::supersteps,
           .runs_solvers = true},
          {.declared = {"async"}, .make = make_async_engine},
          {.declared = exclusive("async-serializable"), .make = make_async_engine},
          {.declared = exclusive("chromatic", true),
           .make = make_chromatic_engine,
           .order = Ordering::color_steps,
           .runs_scopes = true},
          type_of(protocol::detail::locking()),
          {.declared = exclusive("disk"),
           .make = make_engine_on_disk,
           .order = Ordering::passes,
           .is_on_disk = true},
          type_of(protocol::detail::optimistic()),
          type_of(protocol::detail::bounded())};
}

/// A name goes on the command line, into a fault and into stored files.
void check_name(std::string_view what, const std::string& name, bool is_taken) {
  const auto is_plain = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-';
  };
  if (name.empty() || name.size() > longest_name || name.front() == '-' ||
      !std::ranges::all_of(name, is_plain)) {
    throw InputError(fmt::format(
        "{} needs a name of 1 to {} letters, digits and hyphens, with no hyphen first, not \"{}\"",
        what, longest_name, name));
  }
  if (is_taken)
    throw InputError(fmt::format("{} cannot be named \"{}\", which is taken", what, name));
}

void check_protocol(const protocol::AnyProtocol& own, std::span<const std::string_view> taken) {
  const protocol::Declaration& declared = own.declaration;
  const std::string& name = declared.name;
  check_name("a protocol", name,
             std::ranges::count(taken, name) + std::ranges::count(engine_synonyms, name) > 0);
  if (!own.make)
    throw InputError(fmt::format("the protocol {} has no factory; use weft::protocol::of", name));
  if (declared.is_exclusive && declared.isolation < protocol::Isolation::serializable)
    throw InputError(
        fmt::format("the protocol {} is exclusive, so it must be serializable too", name));
  for (const std::string& point : declared.fault_points) {
    check_name("a fault point of the protocol " + name, point,
               std::ranges::count(declared.fault_points, point) > 1);
  }
}

void check_scheduler(const scheduler::AnyScheduler& own, std::span<const std::string_view> taken) {
  const std::string& name = own.name;
  check_name("a scheduler", name,
             std::ranges::count(taken, name) + std::ranges::count(scheduler_synonyms, name) > 0);
  if (!own.make)
    throw InputError(fmt::format("the scheduler {} has no factory; use weft::scheduler::of", name));
}

std::size_t place_among(std::span<const std::string_view> names, std::string_view flag,
                        std::string_view name) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) throw InputError(not_one_of(flag, name, names));
  return static_cast<std::size_t>(found - names.begin());
}

}  // namespace

Catalog::Catalog() {
  static const auto builtin =
      std::make_shared<const Lists>(Lists{builtin_engines(), builtin_schedulers()});
  lists_ = builtin;
}

Catalog::Catalog(const Extensions& extensions) : Catalog() {
  const auto lists = std::make_shared<Lists>(*lists_);
  lists_ = lists;
  for (const protocol::AnyProtocol& own : extensions.protocols) {
    check_protocol(own, engine_names());
    lists->engines.push_back(type_of(own));
  }
  for (const scheduler::AnyScheduler& own : extensions.schedulers) {
    check_scheduler(own, scheduler_names());
    lists->schedulers.push_back(own);
  }
}

std::vector<std::string_view> Catalog::engine_names() const {
  std::vector<std::string_view> names;
  for (const EngineType& type : engines()) names.emplace_back(type.name());
  return names;
}

std::vector<std::string_view> Catalog::scheduler_names() const {
  std::vector<std::string_view> names;
  for (const scheduler::AnyScheduler& one : schedulers()) names.emplace_back(one.name);
  return names;
}

const EngineType& Catalog::engine(std::string_view name) const {
  return engines()[place_among(engine_names(), "--engine", name)];
}

const scheduler::AnyScheduler& Catalog::scheduler(std::string_view name) const {
  return schedulers()[place_among(scheduler_names(), "--scheduler", name)];
}

const EngineType* Catalog::advised(FunctionRef<bool(const EngineType&)> suits) const {
  for (const std::string_view name : order_of_advice) {
    const auto type = std::ranges::find(engines(), name, &EngineType::name);
    if (type != engines().end() && suits(*type)) return &*type;
  }
  return nullptr;
}

}  // namespace weft
