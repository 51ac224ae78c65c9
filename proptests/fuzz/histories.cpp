// Harms a history in each form, splices in marks of its syntax, and judges whatever is still read.
#include "harm.hpp"
#include "weft/sim/history_file.hpp"

namespace weft::fuzz {
namespace {

constexpr std::array<std::string_view, 3> sound_histories{
    R"([#jepsen.history.Op{:index 0, :type :invoke, :process 0, :f :txn, :value [[:append 1 1]]}
{:type :invoke, :process 1, :value [[:r 1 nil] [:append :k "a\n"] [:append 1 2]]} ; a comment
{:type :info, :process :nemesis, :f :kill, :value #{"n1" \a ##Inf}, :at #inst "2020"}
{:type :ok, :process 1, :value [[:r 1 []] [:append :k "a\n"] [:append 1 2] [:r 1 [1 2]]]}
#_{:type :ok} {:type :info, :process 0, :error (:timeout 1.5)}
{:type :ok, :process 2, :value [[:r 1 [1 2]] [:r :k nil] [:append 1 3] [:append 1 4]]}
{:type :ok, :process 3, :value [[:r 1 [1 2]] [:append 1 5]]}
{:type :fail, :process 3, :value [[:append 1 6]]}])",
    R"({"type": "invoke", "process": 0, "value": [["r", 1, null], ["append", 2, 1]]}
{"type": "ok", "process": 0, "value": [["r", 1, [2]], ["append", 2, 1]]}
{"type": "invoke", "process": 0, "value": [["append", 1, 2], ["r", 2, null]]}
{"type": "ok", "process": 0, "value": [["append", 1, 2], ["r", 2, [1]]]})",
    R"({"start_ns": 1, "end_ns": 2, "round": 1, "reads": [["x", 0]], "writes": [["y", 5], ["y", 7]]}
{"start_ns": 3, "end_ns": 4, "round": 3, "reads": [["y", 0]], "writes": [["x", 1]]}
{"status": "aborted", "reads": [["x", 1]], "writes": [["y", 6]]}
{"start_ns": 5, "end_ns": 6, "round": 2, "reads": [["y", 7], ["x", 0]], "writes": [["x", 3]]})"};

constexpr std::array<std::string_view, 16> marks{"[",  "]", "{", "}",   "\"", "\\",   "#_", "#",
                                                 " 1", "2", ";", "nil", "\n", "\xc3", ":",  "-"};

void judge_harmed_history(Script& script) {
  std::string text(sound_histories.at(script.below(sound_histories.size())));
  for (std::size_t edits = script.below(4); edits > 0; --edits) {
    const std::size_t at = script.below(text.size());
    const std::size_t digit = text.find_first_of("0123456789", at);
    // A changed digit mostly leaves a history that is read, with other anomalies.
    if (digit != std::string::npos && script.below(3) > 0) {
      text[digit] = static_cast<char>('0' + script.below(8));
    } else {
      text.insert(at, marks.at(script.below(marks.size())));
    }
  }
  const ByteView view = bytes_of(text);
  Bytes bytes(view.begin(), view.end());
  if (script.below(2) == 1) script.harm(bytes);
  sim::HistoryFile file;
  expect_no_crash([&] { file = sim::parse_history(text_of(bytes), "history"); });
  if (file.wording) sim::assess(file);  // What was read can be judged, so this must not throw.
}

}  // namespace
}  // namespace weft::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  weft::fuzz::Script script(data, size);
  weft::fuzz::judge_harmed_history(script);
  return 0;
}
