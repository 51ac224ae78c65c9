// Files as people save them are read alike, and bad ones are refused, on any number of workers.
#include <doctest/doctest.h>

#include "generators.hpp"
#include "input/names.hpp"
#include "loaded_graph.hpp"
#include "programs.hpp"
#include "reference.hpp"
#include "shards.hpp"
#include "weft/core/join.hpp"

namespace weft::testing {
namespace {

using namespace std::string_literals;

Outcome weigh(const Files& files, std::uint32_t workers, const InputOptions& input = {}) {
  return run_on_files({workers}, files, {{input}, out_weights()});
}

/// Of text in Latin-1.
std::string utf16(const std::string& text, bool big_endian) {
  std::string wide = big_endian ? "\xfe\xff" : "\xff\xfe";
  for (const char c : text) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

void check_read_as(const std::vector<std::string>& texts, const Answer& expected,
                   const InputOptions& input = {}) {
  for (const std::string& text : texts) {
    for (const std::uint32_t workers : {1U, 3U, 23U}) {
      INFO(text, " on ", workers);
      CHECK(weigh({{"g.txt", text}}, workers, input).values == expected);
    }
  }
}

void check_refused(const std::string& text, const char* message, const InputOptions& input = {}) {
  for (const std::uint32_t workers : {1U, 2U, 7U}) {
    CHECK_THROWS_WITH_AS(weigh({{"g.txt", text}}, workers, input), doctest::Contains(message),
                         InputError);
  }
}

TEST_CASE("a list of numbers is read alike, however it was saved") {
  check_read_as(
      {"1 2 1.5\n2 30 2.25\n1 30 9\n",
       "1\t2\t1.5\r\n2\t30\t2.25\r\n1\t30\t9",
       "1 2 1.5\r2 30 2.25\r1 30 9\r",
       "\xef\xbb\xbf# Nodes: 3\n\n  1   2 1.5 \n% note\n2 30 2.25 # why\n\n1 30 +9e0\n\n\x1a",
       "1\t2\t1.5\n2 30 2.25\n1\t30\t9\t\n",
       "1,2,1.5\n2, 30, 2.25\n\"1\",\"30\",\"9\"\n",
       "1;2;1,5\n2;30;2,25\n;;\n1;30;9\n",
       "1 2 1,5\n2 30 2,25\n1 30 9\n",
       "1|2|1.5\n2|30|2.25\n1|30|9\n",
       "1 2 {'weight': 1.5}\n2 30 {'c': 1, 'weight': 2.25}\n1 30 {'weight': 9, 'c': 1}\n",
       "\"from\" \"to\" \"w\"\n\"1\" 1 2 1.5\n\"2\" 2 30 2.25\n\"3\" 1 30 9\n",
       "sep=;\n1;2;1,500\n2;30;2,250\n1;30;9\n",
       "id,source,sink,km\n7,1,2,1.5\n8,2,30,2.25\n9,1,30,9\n",
       "source,target,2020\n1,2,1.5\n2,30,2.25\n1,30,9\n",
       "id,node1,node2,w\n7,1,2,1.5\n8,2,30,2.25\n9,1,30,9\n",
       "Unnamed: 0,u,v,length\n0,1,2,1.5\n1,2,30,2.25\n2,1,30,9\n",
       "trip_id,toStation,fromStation,km\n7,2,1,1.5\n8,30,2,2.25\n9,30,1,9\n",
       "gene1,gene2,score,source\n1,2,1.5,x\n2,30,2.25,y\n1,30,9,z\n",
       "# id, target, source, w\n7,2,1,1.5\n8,30,2,2.25\n9,30,1,9\n",
       "from to w\n1 1 2 1.5\n2 2 30 2.25\n3 1 30 9\n",
       "1,2.0,1.5\n2.0,3e+01,2.25\n1,30,9\n",
       "1 -> 2 1.5\n2 -> 30 2.25\n1 -> 30 9\n",
       "1,2,{'weight': 1.5}\n2,30,{'c': 1, 'weight': np.float64(2.25)}\n1,30,{'weight': 9}\n",
       "u v w\n1 2 1.5\n2 30 2.25\n1 30 9\n",
       "Road export\nfrom to km\n1 2 1.5\n2 30 2.25\n1 30 9\n",
       "Weight,ToNodeId,FromNodeId\n1.5,2,1\n2.25,30,2\n9,30,1\n",
       ",a,b,c\n0,1,2,1.5\n1,2,30,2.25\n2,1,30,9\n",
       "src,dst,cost\n1,2,1.5\n\xef\xbb\xbfsrc,dst,cost\n2,30,2.25\n1,30,9\n",
       utf16("1\t2\t1.5\r\n2\t30\t2.25\r\n1\t30\t9\r\n", false),
       gzipped(utf16("1 2 1.5\n2 30 2.25\n1 30 9\n", true)),
       gzipped("1 2 1.5\n2 3") + gzipped("0 2.25\n1 30 9\n") + "\0\0\0"s,
       std::string(200'000, '\n') + "1 2 1.5\n2 30 2.25\n1 30 9\n"},
      {{"1", 10.5}, {"2", 2.25}, {"30", 0}});
}

TEST_CASE("a list of names is read alike, however it was saved") {
  check_read_as(
      {"Zoë\tSan José, CR\nSan José, CR\t007\n007\t7\nZoë\t7\n",
       "Zo\xeb;San Jos\xe9, CR\nSan Jos\xe9, CR;007\n007;7\nZo\xeb;7\n",
       "Export,\n,\nSource,Target\nZoë,\"San José, CR\"\n\"San José, CR\",007\n007,7\nZoë,7\n",
       "Zoë \"San José, CR\" {}\n\"San José, CR\" 007 {'a': 1}\n007 7 {}\nZoë 7 {}\n",
       utf16("Zo\xeb\tSan Jos\xe9, CR\nSan Jos\xe9, CR\t007\n007\t7\nZo\xeb\t7\n", false)},
      {{"Zoë", 2}, {"San José, CR", 1}, {"007", 1}, {"7", 0}});
}

TEST_CASE("options settle what the file leaves open") {
  check_read_as({"x,5,1,2\n"}, {{"2", 5}, {"1", 0}}, {.columns = {"4", "3", "2"}});
  check_read_as({"Who,Whom\nAl,Bo\n"}, {{"Bo", 1}, {"Al", 0}}, {.columns = {"whom", "who"}});
  check_read_as({"Who,Whom\nAl,Bo\n"}, {{"Al", 1}, {"Bo", 0}}, {.header = true});
  check_read_as({"from to\n"}, {{"from", 1}, {"to", 0}}, {.header = false});
  check_read_as({"a #b\n#b a\n"}, {{"a", 1}, {"#b", 1}}, {.comments = ""});
  check_read_as({"a #b\n#b a\n"}, {{"a", 1}, {"#b", 0}}, {.comments = "#"});
  check_refused("#a b\nb c\n", "g.txt:1: this may be a comment or an edge");
  check_refused("1\t2\t950\n2\t3\t1,200\n", "g.txt:2: the weight's comma may mark thousands");
  check_refused("1;2;9,5\n2;3;1.200\n", "g.txt:2: the weight's point may mark thousands");
  check_refused("a #b\n#b a\n", "g.txt:2: this may be a comment or an edge; pass --comments");
  check_refused("a,b\n1,2\n", "g.txt:1: --columns asks for \"c\"", {.columns = {"a", "c"}});
}

TEST_CASE("a table that may mean something else is refused until a flag settles it") {
  check_refused("id,parent,depth\n1,7,1\n2,7,1\n3,2,2\n",
                "g.txt:1: the column id may be the source");
  check_refused("Id,Label\n1,Al\n2,Bo\n", "g.txt:1: this looks like a list of vertices");
  check_refused("0 1 1 0\n1 0 0 1\n1 0 0 1\n0 1 1 0\n",
                "g.txt:1: this looks like an adjacency matrix");
  check_refused("(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", "g.txt:1: this looks like tuples");
  check_refused("source,target\n#ai,#ml\n", "g.txt:2: this may be a comment or an edge");
  const std::string grouped = "1;2;1.200\n1;3;950\n";
  check_refused(grouped,
                "g.txt:1: the weight's point may mark thousands or decimals; pass --decimal");
  check_read_as({grouped, "1 2 2.149,5\n1 3 0,5\n"}, {{"1", 2150}, {"2", 0}, {"3", 0}},
                {.decimal_mark = ','});
  check_read_as({"1;2;1.250\n", "1 2 1.25\n"}, {{"1", 1.25}, {"2", 0}}, {.decimal_mark = '.'});
  check_refused("1 2 1.5\n", "g.txt:1: the weight does not fit --decimal", {.decimal_mark = ','});
  const Answer unweighted{{"1", 1}, {"2", 0}};
  check_read_as({"src,dst,timestamp\n1,2,1999\n", "Source,Target,Id\n1,2,7\n"}, unweighted);
  check_read_as({"source,target,value\n1,2,friend\n"}, unweighted, {.ignores_weights = true});
  check_read_as({",u,v\n0,a,b\n", "\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n"}, {{"a", 1}, {"b", 0}});
  check_read_as({"Friends,\nName,Friend\na,b\n"}, {{"a", 1}, {"b", 0}}, {.header = true});
}

TEST_CASE("no edge is taken for a header, and no header for an edge, in silence") {
  check_refused("from to\nto be\n", "g.txt:1: this may be a header or an edge; pass --header");
  check_refused("From Node To Node\n1 2\n", "g.txt:1: the header has 4 words but the next row 2");
  check_refused("a b c\n1 2\n", "g.txt:1: --columns asks for \"3\"", {.columns = {"1", "3"}});
  check_refused("u,v,w\nal,bo,NA\nc,d,1\nd,e,2\ne,f,3\nf,c,4\n", "g.txt:2: the weight");
  check_read_as({"a,b,x;y\n", "a b {'c': 1, 'd': 2}\n", "#source target\na b\n"},
                {{"a", 1}, {"b", 0}}, {.columns = {"1", "2"}});
  check_read_as({"a b\nfrom to\nc d\n"},
                {{"a", 1}, {"b", 0}, {"from", 1}, {"to", 0}, {"c", 1}, {"d", 0}});
}

TEST_CASE("a folder's parts are read together, and its bookkeeping is not") {
  const Files files{{"in/part-0", "1 2\n"},       {"in/part-1.gz", gzipped("2,3\n")},
                    {"in/day=2/part-0", "3 x\n"}, {"in/part-2", ""},
                    {"in/_SUCCESS", "done"},      {"in/README.md", "Downloaded today"},
                    {"in/.part-0.crc", "\0\1"s}};
  for (const std::uint32_t workers : {1U, 4U}) {
    const Outcome outcome = weigh(files, workers, {.paths = {"in"}});
    CHECK(outcome.values == Answer{{"1", 1}, {"2", 1}, {"3", 1}, {"x", 0}});
    CHECK(outcome.report.input.first_name == "\"x\" at in/day=2/part-0:1");
  }
}

TEST_CASE("the parts of a split table follow the header of the first") {
  const Files parts{{"aa", "id,src,dst\n100,1,2\n"}, {"ab", "101,2,3\n"}};
  const Answer path{{"1", 1}, {"2", 1}, {"3", 0}};
  CHECK(weigh(parts, 2).values == path);
  CHECK(weigh(parts, 2, {.header = true}).values == path);
  CHECK(weigh(parts, 2, {.columns = {"src", "dst"}}).values == path);
  CHECK(weigh({{"aa", "id,src,dst\n"}, {"ab", "100,1,2\n101,2,3\n"}}, 2).values == path);
}

TEST_CASE("a bad line is refused with its file, its number and the cause") {
  check_refused("17\n1 2\n2 3\n", "g.txt:1: expected a source and a target: \"17\"");
  check_refused("# c\r\nsource,target\r\n1,2\r\n,3\r\n", "g.txt:4: expected a source and a target");
  check_refused("1 2\n2 3\n3 4 5 6\n", "g.txt:3: 4 fields, where the first row has 2");
  check_refused("1 2 3\n2 3 4\n3 4", "g.txt:3: 2 fields, where the first row has 3");
  check_refused("1 2\n2 3\n3,4\n4 5\n", "g.txt:3: expected a source");
  check_refused("1 2 3\n2 3 nan\n", "g.txt:2: the weight is no finite number");
  check_refused("1 2 3\n2 3 heavy\n", "g.txt:2: the weight is no finite number");
  check_refused("a,b\nb,c\n\"c\nd,e\nf,g\n", "g.txt:3: a quote is not closed");
  check_refused("a b\nb \x1b[2J\n", "g.txt:2: an id holds a control character: \"b \\x1b[2J\"");
  check_refused("a b\nb \x81\n", "g.txt:2: an id is neither UTF-8 nor Windows-1252");
  const std::string long_line = "1 2\n2 " + std::string(400'000, '3') + "\n3 4\n";
  check_refused(long_line, "g.txt:2: the line is longer than 64 KiB");
  check_refused(gzipped(long_line), "g.txt:2: the line is longer than 64 KiB");
}

TEST_CASE("a file that is empty, damaged or something else is refused by name") {
  const std::string packed = gzipped("1 2\n2 3\n");
  std::string flipped = packed;
  flipped[packed.size() - 6] ^= 1;
  check_refused("# nothing\n", "g.txt: no edges");
  check_refused(packed.substr(0, packed.size() - 3), "g.txt: the gzip data is cut off");
  check_refused(flipped, "g.txt: the gzip data is damaged");
  check_refused(utf16("1 2\n", false) + "3", "g.txt: it starts as UTF-16");
  check_refused("\x89PNG\r\n\x1a\n\0\0\0\r"s, "g.txt: this is a binary file");
  check_refused("digraph g {\n1 -> 2\n}\n", "g.txt:1: this looks like DOT");
  check_refused("PK\3\4", "g.txt: this is a zip file");
  CHECK_THROWS_WITH_AS(weigh({}, 3, {.paths = {"nowhere"}}), "nowhere: no such file or folder",
                       InputError);
}

TEST_CASE("wherever the workers' ranges fall, each line is read once and the first bad one named") {
  CHECK(rc::check([] {
    const auto ends = *rc::gen::nonEmpty(rc::gen::container<std::vector<std::string>>(
        rc::gen::element("\n"s, "\r\n"s, " \r"s, "\n# note\n"s, "\n\n"s)));
    const auto bad = *rc::gen::container<std::vector<std::size_t>>(
        2, rc::gen::inRange<std::size_t>(4, 2 * ends.size() + 5));
    std::string text;
    std::size_t line = 1;
    std::optional<std::size_t> first_bad;
    Answer expected{{"0", 0}};
    for (std::size_t i = 0; i < ends.size(); ++i) {
      const std::string id = std::to_string((i + 1) << (i % 56));
      const bool is_bad = std::ranges::count(bad, i) > 0 && ends.size() > 6;
      if (is_bad && !first_bad) first_bad = line;
      text += id + (is_bad ? "" : " 0") + ends[i];
      expected[id] = 1;
      line += ends[i].starts_with('\n') && ends[i].size() > 1 ? 2 : 1;
    }
    const Files files{{"g", *rc::gen::arbitrary<bool>() ? gzipped(text) : text}};
    try {
      RC_ASSERT(run_on_files(*any_setup(), files, {{}, out_weights()}).values == expected);
      RC_ASSERT(!first_bad);
    } catch (const InputError& error) {
      RC_ASSERT(std::string(error.what())
                    .starts_with("g:" + std::to_string(first_bad.value_or(0)) + ":"));
    }
  }));
}

TEST_CASE("the fast path for names reads what the general one does") {
  CHECK(rc::check([] {
    const std::string separator = *rc::gen::element(" "s, "\t"s, ","s, "|"s);
    const auto piece = rc::gen::weightedElement<std::string>({{40, "a"},
                                                              {20, "0123456~"},
                                                              {9, "!"},
                                                              {2, " "},
                                                              {2, "é"},
                                                              {1, "\""},
                                                              {1, "#"},
                                                              {1, "{"},
                                                              {1, ","},
                                                              {1, "\x7f"}});
    const auto name =
        rc::gen::map(rc::gen::resize(5, rc::gen::container<std::vector<std::string>>(piece)),
                     [](const auto& pieces) { return join(pieces, "") + "z"; });
    std::string text = "source" + separator + "target\n";
    for (int row = 0; row < 50; ++row) text += "a" + separator + "b\n";
    for (int row = 0; row < 4; ++row)
      text += *name + separator + *name + *rc::gen::element("\n"s, "\r\n"s, "\r"s);
    text +=
        "source" + separator + "target\nthe-last-but-one" + separator + "b\nc" + separator + "d\n";
    const auto outcome = [&](const InputOptions& input) {
      std::ostringstream out;
      const std::string refusal =
          refusal_of([&] { out << load_graph({}, {{"g", text}}, {input}); });
      return out.str() + refusal;
    };
    const std::string fast = outcome({});
    RC_PRE(fast.find("may be a comment") == std::string::npos);
    RC_ASSERT(fast == outcome({.comments = "#%"}));
  }));
}

TEST_CASE("the fast path for weighted rows reads what the general one does") {
  CHECK(rc::check([] {
    const std::string separator = *rc::gen::element(" "s, "\t"s, ","s, "::"s);
    const std::string time = *rc::gen::element(""s, separator + "978300760");
    const auto piece = rc::gen::weightedElement<std::string>(
        {{30, "3"}, {10, "0"}, {10, "9051"}, {12, "."}, {1, "e"}, {1, ":"}, {1, " "}, {1, "-"}});
    const auto number =
        rc::gen::map(rc::gen::resize(6, rc::gen::container<std::vector<std::string>>(piece)),
                     [](const auto& pieces) { return "1" + join(pieces, ""); });
    std::string text;
    for (int row = 0; row < 70; ++row) {
      text +=
          join(std::vector{std::to_string(row), "7"s, row / 2 == 25 ? *number : "2.5"s}, separator);
      text += time + (row % 3 == 0 ? "\r\n" : "\n");
    }
    const auto outcome = [&](const InputOptions& input) {
      LoadedGraph graph;
      const std::string refusal =
          refusal_of([&] { graph = load_graph({}, {{"g", text}}, {input}); });
      return std::pair(graph.edges, refusal);
    };
    RC_ASSERT(outcome({}) == outcome({.comments = "#%"}));
  }));
}

TEST_CASE("names whose hashes collide stay apart") {
  std::vector<std::string> texts(300);
  for (std::size_t i = 0; i < texts.size(); ++i) texts[i] = std::to_string(i * 7 % 40);
  ParsedIds first{{}, {texts.begin(), texts.begin() + 25}};
  ParsedIds second{{}, {texts.begin() + 25, texts.end()}};
  LocalNames names(7);
  sim::FileSystem files;
  sim::simulate(cluster_of({}), files, [&](Runtime& runtime) {
    names.number(runtime.executor, std::array{&first, &second});
  });
  const std::vector<std::string> by_number = std::move(names).finish();
  CHECK(by_number.size() == 40);
  std::vector<std::string> found;
  for (const ParsedIds* list : {&first, &second}) {
    for (const std::uint64_t number : list->numbers) found.push_back(by_number.at(number));
  }
  CHECK(found == texts);
}

TEST_CASE("a file of several rounds is read whole, plain or gzipped, up to its last line") {
  constexpr int lines = 1'300'000;
  std::string text;
  for (int i = 0; i < lines; ++i) {
    text += std::to_string(1'000'000'000'000 + i % 1009) + ' ' +
            std::to_string(2'000'000'000'000 + i % 1301) + "\r\n";
  }
  for (const std::string& ending : {""s, "oops\r\n"s}) {
    for (const std::string& file : {text + ending, gzipped(text + ending)}) {
      if (ending.empty()) {
        CHECK(run_on_files({2}, {{"g", file}}, {{}, pagerank(0)}).report.graph.edges == lines);
      } else {
        CHECK_THROWS_WITH_AS(weigh({{"g", file}}, 2), doctest::Contains("g:1300001:"), InputError);
      }
    }
  }
}

TEST_CASE("in CSV output a name stays one cell, and is never a formula") {
  const Job job{{}, out_weights(), {}, TableFormat::csv};
  CHECK(run_on_files({2}, {{"g", "=1+1\ta,\"b\"\n-x\t@y\n"}}, job).table ==
        "vertex,value\n'-x,1\n'=1+1,1\n'@y,0\n\"a,\"\"b\"\"\",0\n");
  CHECK(run_on_files({2}, {{"g", "-10 -9\n5 -9\n"}}, job).table ==
        "vertex,value\n-10,1\n-9,0\n5,1\n");
}

}  // namespace
}  // namespace weft::testing
