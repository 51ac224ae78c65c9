#include "weft/sim/history_file.hpp"

#include <doctest/doctest.h>

namespace weft::sim {
namespace {

/// Each anomaly's name and witness.
std::string anomalies_in(const std::string& text) {
  std::string all;
  for (const auto& [anomaly, witness] : assess(parse_history(text, "h")).anomalies)
    all += anomaly_names.name(anomaly) + '\n' + describe(witness);
  return all;
}

void check_refused(const std::string& text, const char* message) {
  CHECK_THROWS_WITH_AS(parse_history(text, "h"), doctest::Contains(message), InputError);
}

std::string repeated(std::string_view piece, std::size_t times) {
  std::string text;
  while (times-- > 0) text += piece;
  return text;
}

TEST_CASE("versions only order the writes, and witnesses keep the file's own numbers") {
  CHECK(anomalies_in(R"({"status": "aborted", "reads": [["x", 77]], "writes": [["x", 900]]}
      {"reads": [["x", 900]], "writes": [["x", 18446744073709551615]]}
      {"reads": [["x", 900]], "writes": [["x", 1735000000000]]}
      {"status": "committed", "reads": [], "writes": [["x", 900]]})") ==
        "G-single\n"
        "  update 2 read version 900 of x, which update 3 replaced\n"
        "  update 3 wrote version 1735000000000 of x, which update 2 replaced\n");
}

TEST_CASE("no level allows a read of an aborted or an intermediate version") {
  const std::string reader = R"({"reads": [["x", 5]], "writes": []})";
  const std::string aborted = R"({"status": "aborted", "reads": [], "writes": [["x", 5]]})";
  CHECK(anomalies_in(aborted + '\n' + reader) ==
        "G1a\n  update 1 wrote version 5 of x, and aborted\n  update 2 read version 5 of x\n");
  CHECK(assess(parse_history(aborted + '\n' + reader, "h")).keeps(Level::read_committed) == false);
  const std::string twice = R"({"reads": [["x", 5]], "writes": [["x", 8], ["x", 5]]})";
  CHECK(anomalies_in(twice).empty());
  CHECK(anomalies_in(twice + '\n' + reader)
            .starts_with("G1b\n  update 1 wrote version 5 of x, and then version 8\n"));
}

TEST_CASE("times count as one clock's only if all updates have them, on one worker") {
  const auto clocks = [](const std::string& second) {
    const std::string start = R"({"reads": [], "writes": [])";
    return parse_history(start + R"(, "start_ns": 1, "end_ns": 2})" + '\n' + start + second, "h")
        .clocks;
  };
  CHECK(clocks(R"(, "start_ns": 3, "end_ns": 4})") == Clocks::one);
  CHECK(clocks(R"(, "start_ns": 3, "end_ns": 4, "worker": 1})") == Clocks::several);
  CHECK(clocks(R"(, "start_ns": 4, "end_ns": 3})") == Clocks::none);
  CHECK(clocks("}") == Clocks::none);
}

TEST_CASE("a file of updates that is damaged or incomplete is refused with its line") {
  check_refused("\r\n{\"reads\": [", "h:2: expected a JSON object");
  check_refused(R"({"reads": [["a", -1]], "writes": []})", "h:1: \"reads\" must be a list");
  check_refused(R"({"reads": [["a", 18446744073709551616]], "writes": []})", "up to 64 bits");
  check_refused(R"({"reads": []})", "h:1: \"writes\" must be a list");
  check_refused(R"({"reads": [], "writes": [["a", 0]]})", "writes count from 1");
  check_refused("\n\n" + std::string(R"({"reads": [["a", 7]], "writes": []})"),
                "h:3: update 1 read version 7 of a, but no update wrote version 7");
  check_refused(R"({"reads": [], "writes": [], "status": "failed"})", "h:1: \"status\" must be");
  check_refused(R"({"reads": [], "writes": [], "round": 0})", "h:1: \"round\" must be");
  check_refused(R"([{"reads": [], "writes": []}])", "one on a line");
  check_refused("\x1f\x8b", "h:1: the file is compressed");
  check_refused("\n", "h: no updates");
}

TEST_CASE("one history reads the same in every form of EDN and JSON") {
  const std::string first = "{:index 3, :type :ok, :f :txn, :value [[:r 1 []] [:append 2 5]]}";
  const std::string second = "{:index 4, :type :ok, :f :txn, :value [[:r 2 []] [:append 1 6]]}";
  const std::string json_first = R"({"index":3,"type":"ok","value":[["r",1,null],["append",2,5]]})";
  const std::string json_second =
      R"({ "value" : [["r",2,[]],["append",1,6]], "type": "ok", "index": 4, "error": {"a": true}})";
  const std::vector<std::string> forms{
      first + '\n' + second,
      "\xef\xbb\xbf" + first + "\r\n" + second + "\r\n",
      '[' + first + " ; a ] comment\r" + second + "] ; more",
      "(#jepsen.history.Op" + first + "\n#_ #_ {:type :bad} 7 #knossos.op.Op " + second + ')',
      first + R"({:process :nemesis, :type :info, :f :txn, :value #{"n1" \] \" ##Inf}})" +
          R"({:type :ok :f :stop :value [1 2] :at #inst "2020" :why "a \" ; ]" :e #error {}})" +
          "\n{:value ([:r 2N nil] #_[:r 1 [9]] (:append +1 6)) :index 4 :type :ok :f :other}",
      json_first + '\n' + json_second,
      '[' + json_first + R"(, {"type": "info", "process": "nemesis", "value": null},)" + '\n' +
          json_second + "]\n"};
  for (const std::string& form : forms) {
    CAPTURE(form);
    CHECK(anomalies_in(form) ==
          "G2-item\n"
          "  transaction 3 (line 1) read key 1 as [], without the 6 that transaction 4 appended\n"
          "  transaction 4 (line 2) read key 2 as [], without the 5 that transaction 3 appended\n");
  }
}

TEST_CASE("keys are equal by value, and bring no control characters") {
  const HistoryFile file = parse_history(
      R"({:type :ok :value [[:r "A" nil] [:r "\u0041" nil] [:r :A nil] [:r [-1, :b] nil])"
      "[:r \"\x1b[2J\" nil]]}",
      "h");
  CHECK(file.history.keys == std::vector<std::string>{"\"A\"", ":A", "[-1 :b]", R"("\u001b[2J")"});
}

TEST_CASE("malformed operations are refused with their line") {
  const auto refused = [](const std::string& text, const char* message) {
    check_refused("{:type :ok :value [[:append 1 1]]}\n" + text, message);
  };
  refused("{:type :ok\n:value [", "h:3: the [ that opens here is never closed");
  refused("{:type :ok :value [}", "h:2: expected ], not }");
  refused("]", "h:2: expected a value, not ]");
  refused("{:error \"a\n}", "h:2: the string that opens here");
  refused("{:type}", "h:2: a key of a map has no value");
  refused("#_", "h:2: the file ends");
  refused("7", "h:2: expected an operation");
  refused("{:type :okay :value []}", "h:2: an operation needs a :type");
  refused("{:type :ok :type :fail :value []}", "h:2: the key :type comes twice");
  refused("{:type :ok :f :txn}", "h:2: :value must be a list");
  refused("{:type :ok :f :txn :value [[:w 1 2]]}", "h:2: expected [:append");
  refused("{:type :ok :value [[:r 1 2]]}", "h:2: a completed read must have a list");
  refused("{:type :ok :value [[:r \"\xff\" nil]]}", "h:2: the text is not UTF-8");
  refused("{:type :fail :value [[:append 1 1]]}", "h:2: 1 is appended to key 1 on line 1 too");
  refused(repeated("{:type :invoke :process 1 :value []}\n", 2), "h:3: the invocation on line 2");
  check_refused("\n[{:type :ok :value []}", "h:2: the list that opens here");
  check_refused("[]\n{}", "h:2: text follows");
  check_refused(R"([{"type" "ok"}])", "h:1: expected a colon");
  check_refused("; nothing", "h: no transactions");
}

TEST_CASE("the reader of EDN takes values up to its limits, and refuses more") {
  const auto with_note = [](const std::string& note) {
    return "{:type :ok :value [] :note " + note + '}';
  };
  CHECK(anomalies_in(with_note(repeated("[", 127) + repeated("]", 127))).empty());
  for (const char* level : {"[", "#tag ", "#_", "#{"})
    check_refused(with_note(repeated(level, 128)), "h:1: values nest more than 128 deep");
  const auto with_key = [](std::size_t bytes) {
    return "{:type :ok :value [[:r " + repeated("k", bytes) + " nil]]}";
  };
  CHECK(anomalies_in(with_key(4096)).empty());
  check_refused(with_key(4097), "4,096 bytes at most");
  check_refused(with_note('[' + repeated("1 ", 4'000'000) + ']'), "4,000,000 values at most");
}

}  // namespace
}  // namespace weft::sim
