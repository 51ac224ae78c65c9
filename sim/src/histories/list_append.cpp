// A list shows the order of all appends to it so far, as Kingsbury and Alvaro's Elle observes. So
// the longest read of a key numbers its versions, and every other read must be a prefix of that.
// The committed appends that nobody read share the one version after it.
#include <fmt/core.h>

#include "histories/append_index.hpp"
#include "histories/list_wording.hpp"

namespace weft::sim {
namespace {

class VersionInference {
 public:
  explicit VersionInference(ListHistory lists)
      : wording_(std::make_unique<ListWording>(std::move(lists))),
        lists_(wording_->lists),
        versions_(wording_->versions),
        appends_(lists_),
        keys_(lists_.keys.size()),
        is_seen_(lists_.transactions.size()),
        last_readers_(lists_.steps.size(), nobody) {
    versions_.assign(lists_.steps.size(), none);
  }

  HistoryFile run() && {
    for_each_read([&](std::uint32_t read, Key& key) {
      if (key.longest == nobody || lists_.steps[read].count > lists_.steps[key.longest].count)
        key.longest = read;
    });
    for (Key& key : keys_) {
      if (key.longest != nobody) number_versions(key);
    }
    for_each_read([&](std::uint32_t read, Key& key) { place_read(read, key); });
    for (std::uint32_t i = 0; i < lists_.transactions.size(); ++i) add_if_committed(i);
    for (std::uint32_t datum = 0; datum < keys_.size(); ++datum) {
      file_.history.data.push_back({datum});
      if (keys_[datum].is_open) file_.open_data.push_back(datum);
    }
    file_.format = HistoryFormat::list_append;
    file_.clocks = lists_.has_invocations ? Clocks::one : Clocks::none;
    file_.history.keys = lists_.keys;
    file_.wording = std::move(wording_);
    return std::move(file_);
  }

 private:
  using Outcome = ListTransaction::Outcome;
  static constexpr std::uint32_t none = ListWording::no_version;

  struct Key {
    /// The step that read the longest list, and the versions in that.
    std::uint32_t longest = nobody;
    std::uint32_t versions = 0;
    /// The longest read so far by the transaction that is being added, or by an earlier one.
    std::uint32_t own_longest = nobody;
    /// The last transaction with an unread append, and whether there are several.
    std::uint32_t unread_by = nobody;
    bool is_open = false;
    /// Its reads fit no one order, so it has no versions.
    bool is_disordered = false;
  };

  template <class Visit>
  void for_each_read(const Visit& visit) {
    for (std::uint32_t i = 0; i < lists_.steps.size(); ++i) {
      if (lists_.steps[i].is_read) visit(i, keys_[lists_.steps[i].key]);
    }
  }

  std::uint32_t transaction_of(std::uint32_t step) const { return lists_.steps[step].transaction; }
  std::span<const Atom> list_of(std::uint32_t step) const {
    return lists_.elements_of(lists_.steps[step]);
  }

  bool is_new(Anomaly anomaly) const { return !file_.bad_reads.contains(anomaly); }
  void report(Anomaly anomaly, std::vector<WitnessStep> steps) {
    file_.bad_reads[anomaly] = {anomaly, std::move(steps)};
  }
  WitnessStep tell(std::uint32_t step, std::string_view remark = "") const {
    return wording_->tell(step, remark);
  }

  /// The append behind an element of a read, or `nobody` if that cannot make a version.
  std::uint32_t source_of(std::uint32_t read, Atom element) {
    const auto with = [&](std::string_view remark) {
      return tell(read, fmt::format(", with {}{}", lists_.atoms.text(element), remark));
    };
    const std::uint32_t append = appends_.find(lists_.steps[read].key, element);
    if (append == nobody) {
      if (is_new(Anomaly::garbage_read))
        report(Anomaly::garbage_read, {with(", which nobody appended")});
    } else if (std::exchange(last_readers_[append], read) == read) {
      if (is_new(Anomaly::duplicate_elements))
        report(Anomaly::duplicate_elements, {with(" twice")});
    } else if (lists_.transactions[transaction_of(append)].outcome == Outcome::fail) {
      if (is_new(Anomaly::g1a)) report(Anomaly::g1a, {tell(append, ", and failed"), with("")});
    } else {
      is_seen_[transaction_of(append)] = true;
      return append;
    }
    return nobody;
  }

  void number_versions(Key& key) {
    for (const Atom element : list_of(key.longest)) {
      const std::uint32_t append = source_of(key.longest, element);
      if (append == nobody) continue;
      versions_[append] = ++key.versions;
      const std::uint32_t earlier = appends_.own_earlier(append);
      if (earlier != nobody && versions_[earlier] == none && is_new(Anomaly::internal)) {
        report(Anomaly::internal, {tell(earlier, " first"), tell(append, " next"),
                                   tell(key.longest, ", without those two in that order")});
      }
    }
  }

  void place_read(std::uint32_t read, Key& key) {
    const std::span<const Atom> list = list_of(read);
    const auto [own, other] = std::ranges::mismatch(list, list_of(key.longest));
    if (own != list.end()) {
      key.is_disordered = true;
      for (const Atom element : list) source_of(read, element);
      if (is_new(Anomaly::incompatible_order)) {
        const auto at = [&](Atom element) {
          return fmt::format(", with {} in place {}", lists_.atoms.text(element),
                             own - list.begin() + 1);
        };
        report(Anomaly::incompatible_order, {tell(read, at(*own)), tell(key.longest, at(*other))});
      }
    }
    // After an append of its own, a read tells no more than that append's place does.
    if (appends_.own_earlier(read) != nobody) return check_own_appends(read);
    if (list.empty()) versions_[read] = 0;
    const std::uint32_t last = list.empty() ? nobody : appends_.find(key_of(read), list.back());
    if (last == nobody) return;
    const std::uint32_t later = appends_.own_later(last);
    if (later == nobody || transaction_of(last) == transaction_of(read)) {
      versions_[read] = versions_[last];
    } else if (is_new(Anomaly::g1b)) {
      report(Anomaly::g1b, {tell(last, ", and then " + lists_.atoms.text(list_of(later)[0])),
                            tell(read, ", between the two")});
    }
  }

  std::uint32_t key_of(std::uint32_t step) const { return lists_.steps[step].key; }

  void check_own_appends(std::uint32_t read) {
    std::span<const Atom> list = list_of(read);
    for (std::uint32_t own = appends_.own_earlier(read); own != nobody;
         own = appends_.own_earlier(own), list = list.first(list.size() - 1)) {
      if (!list.empty() && list.back() == list_of(own)[0]) continue;
      if (is_new(Anomaly::internal)) {
        report(Anomaly::internal,
               {tell(own), tell(read, " after that, which does not end with its own appends")});
      }
      return;
    }
  }

  void note_length(std::uint32_t read, Key& key) const {
    const std::uint32_t before = key.own_longest;
    if (before == nobody || transaction_of(before) != transaction_of(read) ||
        list_of(before).size() < list_of(read).size())
      key.own_longest = read;
  }

  void check_not_foreseen(std::uint32_t append, const Key& key) {
    const std::uint32_t read = key.own_longest;
    if (read == nobody || transaction_of(read) != transaction_of(append)) return;
    // An element's place is at least its version, and more only behind other anomalies.
    const std::uint64_t place = versions_[append] - std::uint64_t{1};
    if (place < list_of(read).size() && list_of(read)[place] == list_of(append)[0] &&
        is_new(Anomaly::future_read))
      report(Anomaly::future_read, {tell(read), tell(append, " only after that")});
  }

  void add_if_committed(std::uint32_t number) {
    const ListTransaction& transaction = lists_.transactions[number];
    if (transaction.outcome != Outcome::ok && !is_seen_[number]) {
      ++file_.left_out;
      return;
    }
    reads_.clear();
    writes_.clear();
    for (std::uint32_t i = transaction.first_step; i < transaction.end_step; ++i) {
      Key& key = keys_[key_of(i)];
      if (key.is_disordered) continue;
      if (lists_.steps[i].is_read) {
        note_length(i, key);
        if (versions_[i] != none) reads_.push_back({key_of(i), versions_[i]});
        continue;
      }
      check_not_foreseen(i, key);
      if (versions_[i] == none) {
        versions_[i] = key.versions + 1;
        key.is_open |= key.unread_by != nobody && key.unread_by != number;
        key.unread_by = number;
      }
      writes_.push_back({key_of(i), versions_[i]});
    }
    file_.history.add({.start_ns = transaction.start, .end_ns = transaction.end}, reads_, writes_);
    wording_->transactions.push_back(number);
  }

  std::unique_ptr<ListWording> wording_;
  const ListHistory& lists_;
  Array<std::uint32_t>& versions_;
  AppendIndex appends_;
  std::vector<Key> keys_;
  /// For each transaction, whether an append of it was read.
  std::vector<bool> is_seen_;
  /// For each append, the last read in which it was met.
  Array<std::uint32_t> last_readers_;
  std::vector<Access> reads_;
  std::vector<Access> writes_;
  HistoryFile file_;
};

}  // namespace

HistoryFile infer_versions(ListHistory lists) { return VersionInference(std::move(lists)).run(); }

}  // namespace weft::sim
