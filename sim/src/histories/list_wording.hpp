#pragma once

#include "histories/list_history.hpp"

namespace weft::sim {

/// Speaks of transactions, lists and elements. A transaction is called by its completion's index.
class ListWording : public Wording {
 public:
  explicit ListWording(ListHistory of) : lists(std::move(of)) {}

  ListHistory lists;
  /// The transaction of each update.
  Array<std::uint32_t> transactions;
  /// For each step, the version that it read or made.
  Array<std::uint32_t> versions;

  /// What the step's transaction did in it.
  WitnessStep tell(std::uint32_t step, std::string_view remark = "") const;

  std::string_view noun() const override { return "transaction"; }
  std::uint64_t number(std::uint32_t update) const override;
  std::string details(const History& history, std::uint32_t update) const override;
  std::string reading(const History& history, std::uint32_t update, Access read) const override;
  std::string writing(const History& history, std::uint32_t update, Access write) const override;
  std::string reason(const History& history, const Dependency& dependency) const override;

  /// The version of a read that is no access of the history.
  static constexpr std::uint32_t no_version = UINT32_MAX;

 private:
  std::string details_of(const ListTransaction& transaction) const;
  std::string in_words(const ListStep& step) const;
  std::string list_in_words(std::span<const Atom> list) const;
  const ListStep& step_of(std::uint32_t update, bool is_read, Access access) const;
};

}  // namespace weft::sim
