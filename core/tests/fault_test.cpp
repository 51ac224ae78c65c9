#include "weft/core/fault.hpp"

#include <doctest/doctest.h>

#include "weft/core/durations.hpp"
#include "weft/core/random.hpp"

namespace weft {
namespace {

using namespace std::chrono_literals;

TEST_CASE("a length of time is read in any unit, and spelt so that it reads back exactly") {
  CHECK(parse_duration("1.5s", "t") == 1500ms);
  CHECK(parse_duration("2 min", "t") == 120s);
  CHECK(parse_duration("1e3us", "t") == 1ms);
  RandomStream random(1);
  for (int i = 0; i < 10'000; ++i) {
    const Duration time(random.below(longest_duration.count()) >> random.below(60));
    REQUIRE(parse_duration(spell_duration(time), "t") == time);
  }
  for (const char* text : {"", "5", "s", "-1s", "1,5s", "nans", "infs", "31y", "1 s ", "1sec"})
    CHECK_THROWS_AS(parse_duration(text, "t"), InputError);
}

TEST_CASE("each kind of fault reads back as it is spelt") {
  for (const std::string text :
       {"crash:worker=2,during=snapshot2,at=1.5ms,writes=torn", "pause:worker=0,at=0s,for=15s",
        "slow:at=1s,factor=2.5", "partition:workers=0+3,at=0s,for=2s,way=in",
        "reset:workers=0+1,during=recovery1,at=7ns", "clog:during=load,at=0s,for=1s",
        "spike:worker=1,at=0s,delay=20ms", "drift:worker=1,at=0s,factor=0.5",
        "slow-disk:at=0s,for=1s,factor=10", "full-disk:at=3s",
        "crash:worker=1,update=120,writes=lost", "point:name=late,chance=0.3,at=0s",
        "point:worker=1,name=late,chance=1,at=1s,for=2s", "crash:worker=1,point=late,at=0s"}) {
    CHECK(spell(parse_fault(text)) == text);
  }
  CHECK(parse_fault("crash: at = 1s, workers = 3+1+3").workers ==
        std::vector{WorkerId{1}, WorkerId{3}});
}

TEST_CASE("a wrong fault is refused with its cause") {
  for (const auto& [text, cause] : std::vector<std::pair<const char*, const char*>>{
           {"crush:worker=1", "the nearest is crash"},
           {"crash:wroker=1", "the nearest is worker"},
           {"crash:at=1s", "workers= is missing"},
           {"crash:worker=1,worker=2", "given twice"},
           {"crash:worker=1+", "joined by +"},
           {"crash:worker=1,during=snapshot0", "from 1"},
           {"crash:worker=1,during=commit", "needs worker=0"},
           {"crash:worker=1,update=0", "from 1"},
           {"crash:worker=1,update=1e3", "whole number"},
           {"crash:worker=1,update=5,at=1s", "leave at= and during= out"},
           {"crash:worker=1,during=load,update=5", "leave at= and during= out"},
           {"pause:worker=1,for=1s,update=5", "update"},
           {"point:name=late", "chance= is missing"},
           {"point:name=late,chance=1.5", "from 0 to 1"},
           {"point:name=late,chance=nan", "from 0 to 1"},
           {"crash:worker=1,point=", "needs the name"},
           {"crash:worker=1,point=late,update=3", "only one"},
           {"slow:factor=0.5", "from 1 to 1000"},
           {"reset:worker=1", "two ends"}}) {
    const char* const fault = text;
    const doctest::Contains expected(cause);
    CHECK_THROWS_WITH_AS(parse_fault(fault), expected, InputError);
  }
  const std::vector cut_off{parse_fault("partition:workers=0+1,for=1s")};
  CHECK_THROWS_WITH_AS(check_faults(cut_off, 1), doctest::Contains("from 0 to 0"), InputError);
  CHECK_THROWS_WITH_AS(check_faults(cut_off, 2), doctest::Contains("no others"), InputError);
  CHECK_NOTHROW(check_faults(cut_off, 3));
}

}  // namespace
}  // namespace weft
