#include "weft/core/journal.hpp"

#include <doctest/doctest.h>

#include "weft/sim/file_system.hpp"

namespace weft {
namespace {

constexpr JournalFormat format{"TESTFILE", 2};

struct Sample {
  explicit Sample(const JournalFormat& as = format) {
    for (const Bytes& piece : {journal_header(as), seal_record(bytes_of(std::string(500, 'a'))),
                               seal_record({}), seal_record(bytes_of("last"))}) {
      mark.add(piece);
      content.insert(content.end(), piece.begin(), piece.end());
    }
  }

  std::string read(std::optional<JournalMark> expected) const {
    sim::FileSystem files;
    files.put("folder/name", content);
    const Journal journal(files, "folder/name", format, expected);
    std::string text;
    for (std::size_t i = 0; i < journal.size(); ++i) text += text_of(journal.record(i));
    return text;
  }

  Bytes content;
  JournalMark mark;
};

TEST_CASE("a journal gives its records back, and ignores what lies past its mark") {
  Sample sample;
  CHECK(sample.content.size() < 200);
  CHECK(sample.read({}) == std::string(500, 'a') + "last");
  sample.content.resize(sample.content.size() + 7);
  CHECK(sample.read(sample.mark) == std::string(500, 'a') + "last");
}

TEST_CASE("a journal with any bit flipped, or cut anywhere, is refused by name") {
  const Sample whole;
  const doctest::Contains named("folder/name is damaged");
  for (std::size_t at = 0; at < whole.content.size(); ++at) {
    Sample broken = whole;
    broken.content[at] ^= std::byte{1} << (at % 8);
    CHECK_THROWS_WITH_AS(broken.read(whole.mark), named, InputError);
    broken.content.resize(at);
    CHECK_THROWS_WITH_AS(broken.read(whole.mark), named, InputError);
  }
}

TEST_CASE("a journal of an older version opens, and one of a newer is refused") {
  CHECK(Sample({"TESTFILE", 1}).read({}).ends_with("last"));
  CHECK_THROWS_WITH_AS(Sample({"TESTFILE", 3}).read({}), doctest::Contains("version 3"),
                       InputError);
  CHECK_THROWS_AS(Sample({"OTHERTAG", 1}).read({}), InputError);
}

}  // namespace
}  // namespace weft
