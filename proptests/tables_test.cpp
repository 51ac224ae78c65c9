#include <doctest/doctest.h>

#include <cmath>
#include <limits>

#include "weft/core/collectives.hpp"
#include "weft/io/preview.hpp"
#include "weft/sim/simulate.hpp"

namespace weft {
namespace {

using Cells = std::vector<std::vector<std::string>>;
using Ids = Array<std::uint64_t>;

void on_workers(std::uint32_t workers, const std::function<void(Messenger&)>& main) {
  sim::FileSystem files;
  sim::simulate({sim::find_profile("cc1.4xlarge", files), workers, 2}, files,
                [&](Runtime& runtime) {
                  Messenger messenger(runtime);
                  main(messenger);
                  barrier(messenger);
                });
}

struct TextFile final : Replacement {
  void append(ByteView bytes) override { text += text_of(bytes); }
  void commit() override {}
  std::string text;
};

std::string name_for(std::uint64_t id) { return "v" + std::to_string(100'000 + id); }

/// Deals the ids below `count` out, in falling order. Of four workers, the last gets none.
Shard dealt_shard(const Messenger& messenger, std::uint64_t count, bool has_names) {
  Shard shard;
  const std::uint32_t self = raw(messenger.self());
  for (std::uint64_t id = count; id-- > 0;) {
    if (id % std::min(messenger.workers(), 3U) == self) shard.graph.ids.push_back(GlobalId{id});
  }
  shard.graph.master_count = shard.graph.replicas().end;
  if (!has_names) return shard;
  shard.names.all_integers = false;
  for (std::uint32_t w = 0; w <= messenger.workers(); ++w)
    shard.names.bounds.push_back(count * w / messenger.workers());
  for (auto id = shard.names.bounds[self]; id < shard.names.bounds[self + 1]; ++id)
    shard.names.names.push_back(name_for(id));
  return shard;
}

template <class ValueOf>
ColumnData column_by(const std::string& name, std::span<const GlobalId> ids, ValueOf value_of) {
  Array<decltype(value_of(0))> values;
  for (const GlobalId id : ids) values.push_back(value_of(raw(id)));
  return {name, std::move(values)};
}

std::string text_of_table(const ColumnSet& columns, TableFormat format) {
  std::string text;
  append_headings(text, columns, widths_of(columns), format);
  append_lines(text, columns, widths_of(columns), 0, columns[0].size(), format);
  return text;
}

TEST_CASE("a look-up finds each vertex's row wherever it is, and no row for the others") {
  for (const std::uint32_t workers : {1, 4}) {
    for (const std::uint64_t stride : {1UL, 1UL << 55}) {
      on_workers(workers, [&](Messenger& messenger) {
        VertexRows table{dealt_shard(messenger, 300, false).graph.ids, {}};
        table.columns = {column_by("name", table.ids, name_for)};
        for (GlobalId& id : table.ids) id = GlobalId{(raw(id) + 5) * stride};
        Array<GlobalId> wanted;
        for (std::uint64_t i = 0; i < 700; ++i) wanted.push_back(GlobalId{i * 7 % 320 * stride});
        const ColumnData found = look_up_rows(messenger, table, wanted).at(0);
        for (std::size_t i = 0; i < wanted.size(); ++i) {
          const std::uint64_t id = raw(wanted[i]) / stride - 5;
          REQUIRE(found.has_value(i) == (id < 300));
          REQUIRE(found.as<std::string>()[i] == (id < 300 ? name_for(id) : ""));
        }
        CHECK((look_up_rows(messenger, table, table.ids)[0].values == table.columns[0].values));
      });
    }
  }
}

TEST_CASE("text is quoted so that it comes back whole, and CSV starts no cell with a formula") {
  ColumnSet columns{{"=a", Array<std::string>{"a\tb", "c\nd", "e\"f", "-3.5", "-3+1", "\t=1"}}};
  CHECK(text_of_table(columns, TableFormat::tsv) ==
        "=a\n\"a\tb\"\n\"c\nd\"\ne\"f\n-3.5\n-3+1\n\"\t=1\"\n");
  CHECK(text_of_table(columns, TableFormat::csv) ==
        "'=a\n\"a\tb\"\n\"c\nd\"\n\"e\"\"f\"\n'-3.5\n'-3+1\n\"'\t=1\"\n");
  columns = {{"a", Array<std::string>{"-3.5", "+1e-3", "-3+1", "-e1", "-1e"}, {}, {}, false, true}};
  CHECK(text_of_table(columns, TableFormat::csv) == "a\n-3.5\n+1e-3\n'-3+1\n'-e1\n'-1e\n");
}

TEST_CASE("a table has the same lines on any number of workers") {
  constexpr std::uint64_t count = 3000;
  for (const bool has_names : {false, true}) {
    const auto shown = [&](std::uint64_t id) {
      return has_names ? name_for(id) : std::to_string(id);
    };
    std::string expected = "vertex,half,pair1,pair2,list\n";
    for (std::uint64_t id = 0; id < count; ++id) {
      const std::string pair = id % 3 == 1 ? "," : std::to_string(id) + ",0.5";
      expected += shown(id) + "," + shown(id / 2) + "," + pair + (id == 2 ? ",7 7\n" : ",7\n");
    }
    for (const std::uint32_t workers : {1, 4}) {
      TextFile file;
      on_workers(workers, [&](Messenger& messenger) {
        const Shard shard = dealt_shard(messenger, count, has_names);
        ColumnSet columns{
            column_by("half", shard.graph.ids, [](auto id) { return std::floor(double(id) / 2); }),
            {"pair", Array<float>(), {0}},
            {"list", Array<std::int64_t>(), {0}}};
        columns[0].holds_vertices = true;
        for (const GlobalId id : shard.graph.ids) {
          append_rows(columns[1], raw(id) % 3 == 1
                                      ? ColumnData{"", Array<float>(), {0, 0}, {1}}
                                      : ColumnData{"", Array<float>{float(raw(id)), 0.5}, {0, 2}});
          const std::uint64_t length = raw(id) == 2 ? 2 : 1;
          append_rows(columns[2], {"", Array<std::int64_t>(length, 7), {0, length}});
        }
        write_table(messenger, shard, beside_masters(columns), TableFormat::csv,
                    messenger.self() == WorkerId{0} ? &file : nullptr);
      });
      CHECK(file.text == expected);
    }
  }
}

TEST_CASE("a value that is no vertex breaks an invariant") {
  for (const std::uint32_t workers : {1, 4}) {
    for (const double value : {-1.0, 0.5, 9.0}) {
      const auto name = [&](Messenger& messenger) {
        ColumnSet columns{{"label", Array<double>{value}, {}, {}, true}};
        name_vertices(messenger, dealt_shard(messenger, 9, true).names, columns);
      };
      CHECK_THROWS_AS(on_workers(workers, name), InvariantError);
    }
  }
}

TEST_CASE("rows of edges are sorted by their ends, and repeats keep their order") {
  for (const std::uint32_t workers : {1, 4}) {
    TextFile file;
    on_workers(workers, [&](Messenger& messenger) {
      const Shard shard = dealt_shard(messenger, 400, true);
      ColumnSet rows{
          {"source", Ids(), {}, {}, true}, {"target", Ids(), {}, {}, true}, {"n", Ids()}};
      for (const std::uint64_t n : {1, 0}) {
        for (const GlobalId id : shard.graph.ids) {
          rows[0].as<std::uint64_t>().push_back(raw(id) / 20);
          rows[1].as<std::uint64_t>().push_back(raw(id) % 20 * 20);
          rows[2].as<std::uint64_t>().push_back(n);
        }
      }
      write_edge_table(messenger, shard.names, rows, TableFormat::bare,
                       messenger.self() == WorkerId{0} ? &file : nullptr);
      rows = sort_edge_rows(messenger, rows);
      name_vertices(messenger, shard.names, rows);
      std::string joined;
      for (const auto& part :
           all_gather(messenger, std::vector{text_of_table(rows, TableFormat::bare)}))
        joined += part;
      CHECK(joined == file.text);
    });
    std::string expected;
    for (std::uint64_t id = 0; id < 400; ++id) {
      for (const char* n : {"\t1\n", "\t0\n"})
        expected += name_for(id / 20) + "\t" + name_for(id % 20 * 20) + n;
    }
    CHECK(file.text == expected);
  }
}

TEST_CASE("previews show the highest, the nearest, and the largest groups") {
  for (const std::uint32_t workers : {1, 4}) {
    on_workers(workers, [&](Messenger& messenger) {
      const Shard shard = dealt_shard(messenger, 100, true);
      const Array<GlobalId>& ids = shard.graph.ids;
      ColumnSet columns{column_by("note", ids, [](auto) { return std::string("a\nb"); })};
      const MasterColumns notes = beside_masters(columns);
      CHECK(top_rows(messenger, shard, notes, 1, false).cells ==
            Cells{{"vertex", "note"}, {"v100000", "a b"}});
      columns.push_back(column_by("d", ids, [](auto id) {
        return id % 10 == 3 ? std::numeric_limits<double>::infinity() : double((id + 50) % 60);
      }));
      const PreviewRows nearest = top_rows(messenger, shard, beside_masters(columns), 3, true);
      CHECK(nearest.unreached == 10);
      CHECK(nearest.cells == Cells{{"vertex", "note", "d"},
                                   {"v100010", "a b", "0"},
                                   {"v100070", "a b", "0"},
                                   {"v100011", "a b", "1"}});
      CHECK(top_rows(messenger, shard, beside_masters(columns), 2, false).cells.back() ==
            std::vector<std::string>{"v100013", "a b", "inf"});

      columns = {column_by("g", ids, [](auto id) { return 1 - std::int64_t(id / 30); })};
      const GroupCounts groups = count_groups(messenger, shard, beside_masters(columns), 2);
      CHECK(groups.count == 4);
      CHECK(groups.largest == 30);
      CHECK(groups.top.cells == Cells{{"g", "vertices"}, {"-1", "30"}, {"0", "30"}});
    });
  }
}

}  // namespace
}  // namespace weft
