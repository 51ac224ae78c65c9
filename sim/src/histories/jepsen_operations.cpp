#include <fmt/core.h>

#include "histories/list_history.hpp"

namespace weft::sim {
namespace {

bool is_sequence(const EdnValue* value) {
  return value != nullptr && value->kind == EdnValue::Kind::sequence;
}

/// Some tests give their transactions other names than :txn, so the value counts too.
bool is_transaction(const EdnValue* function, const EdnValue* value) {
  if (function != nullptr && function->name() == "txn") return true;
  if (!is_sequence(value)) return false;
  if (function == nullptr) return true;
  if (value->extent == 1 || !is_sequence(&*value->begin())) return false;
  const EdnValue& step = *value->begin();
  return step.extent > 1 && ((*step.begin()).name() == "r" || (*step.begin()).name() == "append");
}

class OperationReader {
 public:
  void add(const EdnValue& operation) {
    if (operation.kind != EdnValue::Kind::map)
      throw BadLine(operation.line, "expected an operation, such as {:type :ok, :value [...]}");
    const std::int64_t place = ++operations_;
    const EdnValue* const process = operation.find("process");
    if (process != nullptr && process->name() == "nemesis") return;
    const std::optional<Outcome> outcome = outcome_of(operation);
    ListTransaction transaction{.line = operation.line, .process = {}, .start = place};
    if (process != nullptr) transaction.process = lists_.atoms.of(*process);
    const EdnValue* const index = operation.find("index");
    const std::int64_t number = index != nullptr ? index->integer().value_or(-1) : -1;
    transaction.index = number >= 0 ? number : place - 1;

    const auto invoked = invocations_.find(transaction.process);
    const bool is_invoked = invoked != invocations_.end();
    const EdnValue* const value = operation.find("value");
    const EdnValue* const function = operation.find("f");
    const bool completes = outcome && is_invoked && (process != nullptr || function == nullptr);
    if (!completes && !is_transaction(function, value)) return;
    if (!outcome) {
      if (is_invoked) refuse_second_invocation(transaction, invoked->second.transaction);
      invocations_[transaction.process] = {transaction, appends_in(value, operation)};
      return;
    }
    lists_.has_invocations &= is_invoked;
    if (is_invoked) transaction.start = invoked->second.transaction.start;
    transaction.outcome = *outcome;
    if (outcome == Outcome::ok) {
      transaction.end = place;
      add_committed(transaction, value, operation);
    } else if (is_invoked) {
      add_uncommitted(transaction, invoked->second.appends);
    } else if (value != nullptr) {
      add_uncommitted(transaction, appends_in(value, operation));
    }
    if (is_invoked) invocations_.erase(invoked);
  }

  ListHistory finish() && {
    for (auto& [process, invocation] : invocations_) {
      invocation.transaction.outcome = Outcome::info;
      add_uncommitted(invocation.transaction, invocation.appends);
    }
    return std::move(lists_);
  }

 private:
  using Outcome = ListTransaction::Outcome;
  using Appends = std::vector<std::pair<std::uint32_t, Atom>>;
  struct Invoked {
    ListTransaction transaction;
    Appends appends;
  };

  /// Nothing for an invocation.
  static std::optional<Outcome> outcome_of(const EdnValue& operation) {
    const EdnValue* const type = operation.find("type");
    const std::string_view name = type != nullptr ? type->name() : "";
    if (name == "invoke") return std::nullopt;
    if (name == "ok") return Outcome::ok;
    if (name == "fail") return Outcome::fail;
    if (name == "info") return Outcome::info;
    throw BadLine(operation.line,
                  operation.find("reads") != nullptr
                      ? R"(updates with "reads" and "writes" go one on a line, in no list)"
                      : "an operation needs a :type of :invoke, :ok, :fail or :info");
  }

  [[noreturn]] static void refuse_second_invocation(const ListTransaction& second,
                                                    const ListTransaction& first) {
    throw BadLine(second.line,
                  fmt::format("the invocation on line {} is not complete, so this one needs "
                              "another :process",
                              first.line));
  }

  /// Visits each step with its key, whether it is a read, and its list or element, if it has one.
  template <class Visit>
  void for_each_step(const EdnValue* value, const EdnValue& operation, const Visit& visit) {
    if (!is_sequence(value))
      throw BadLine(operation.line, ":value must be a list such as [[:append 1 5] [:r 1 [5]]]");
    for (const EdnValue& step : *value) {
      std::array<const EdnValue*, 4> parts{};
      std::size_t count = 0;
      for (const EdnValue& part : step) parts.at(std::min<std::size_t>(count++, 3)) = &part;
      const bool is_read = count >= 2 && parts[0]->name() == "r";
      const bool is_append = count == 3 && parts[0]->name() == "append" && !parts[2]->is_nil();
      if (!is_sequence(&step) || count > 3 || !(is_read || is_append)) {
        throw BadLine(step.line,
                      "expected [:append KEY ELEMENT] or [:r KEY LIST]; only list-append "
                      "histories can be judged");
      }
      visit(key_of(*parts[1]), is_read, parts[2]);
    }
  }

  Appends appends_in(const EdnValue* value, const EdnValue& operation) {
    Appends appends;
    for_each_step(value, operation, [&](std::uint32_t key, bool is_read, const EdnValue* element) {
      if (!is_read) appends.emplace_back(key, lists_.atoms.of(*element));
    });
    return appends;
  }

  void add_committed(const ListTransaction& transaction, const EdnValue* value,
                     const EdnValue& operation) {
    begin(transaction);
    for_each_step(value, operation, [&](std::uint32_t key, bool is_read, const EdnValue* operand) {
      begin_step(key, is_read);
      if (!is_read) return add_element(lists_.atoms.of(*operand));
      if (operand == nullptr || !(operand->is_nil() || is_sequence(operand)))
        throw BadLine(operation.line, "a completed read must have a list, or nil");
      for (const EdnValue& element : *operand) add_element(lists_.atoms.of(element));
    });
  }

  void add_uncommitted(ListTransaction transaction, const Appends& appends) {
    transaction.end = INT64_MAX;  // If it took effect, that may have been at any later time.
    begin(transaction);
    for (const auto& [key, element] : appends) {
      begin_step(key, false);
      add_element(element);
    }
  }

  void begin(ListTransaction transaction) {
    transaction.first_step = transaction.end_step = static_cast<std::uint32_t>(lists_.steps.size());
    lists_.transactions.push_back(transaction);
    check_count(lists_.transactions.size());
  }

  void begin_step(std::uint32_t key, bool is_read) {
    lists_.steps.push_back({lists_.elements.size(), 0, key,
                            static_cast<std::uint32_t>(lists_.transactions.size() - 1), is_read});
    ++lists_.transactions.back().end_step;
    check_count(lists_.steps.size());
  }

  void check_count(std::size_t count) const {
    if (count > 1'000'000'000) {
      throw BadLine(lists_.transactions.back().line,
                    "a history may hold a billion transactions, reads and appends at most");
    }
  }

  void add_element(Atom element) {
    lists_.elements.push_back(element);
    ++lists_.steps.back().count;
  }

  std::uint32_t key_of(const EdnValue& key) {
    const auto [entry, is_new] =
        keys_.try_emplace(lists_.atoms.of(key), static_cast<std::uint32_t>(keys_.size()));
    if (is_new) lists_.keys.push_back(lists_.atoms.text(entry->first));
    return entry->second;
  }

  ListHistory lists_;
  std::map<Atom, std::uint32_t> keys_;
  std::map<std::optional<Atom>, Invoked> invocations_;
  std::int64_t operations_ = 0;
};

}  // namespace

Atom Atoms::of(const EdnValue& value) {
  const std::int64_t number = value.integer().value_or(-1);
  if (number >= 0) return Atom{2 * static_cast<std::uint64_t>(number)};
  const auto [entry, is_new] = atoms_.try_emplace(value.canonical(), Atom{2 * texts_.size() + 1});
  if (is_new) texts_.push_back(entry->first);
  return entry->second;
}

std::string Atoms::text(Atom atom) const {
  return raw(atom) % 2 == 0 ? std::to_string(raw(atom) / 2) : texts_[raw(atom) / 2];
}

ListHistory read_operations(std::string_view text) {
  OperationReader operations;
  EdnReader reader(text);
  while (const EdnValue* const operation = reader.next()) operations.add(*operation);
  return std::move(operations).finish();
}

}  // namespace weft::sim
