#include "harm.hpp"

#include <fmt/core.h>

#include "weft/algorithms/analytics.hpp"
#include "weft/apps/choice.hpp"

namespace weft::fuzz {
namespace {

std::uint64_t& refusal_count() {
  static std::uint64_t count = 0;
  return count;
}

}  // namespace

std::size_t Script::below(std::size_t bound) {
  std::size_t number = 0;
  for (std::size_t range = 1; range < bound && range <= 256 && !rest_.empty(); range *= 256) {
    number += rest_.front() * range;
    rest_ = rest_.subspan(1);
  }
  return number % bound;
}

void Script::harm(Bytes& bytes) {
  if (below(16) == 15) bytes.resize(below(bytes.size() + 17));
  while (!rest_.empty() && !bytes.empty()) {
    std::byte& byte = bytes[below(bytes.size())];
    byte ^= static_cast<std::byte>(below(256));
  }
}

JournalMark Script::harm_journal(sim::FileSystem& files, const std::string& path) {
  const std::string tag(text_of(files.map(path)->bytes()).substr(4, 8));
  Bytes file = journal_header({tag});
  JournalMark mark;
  mark.add(file);
  {
    const Journal journal(files, path, {tag});
    const std::size_t victim = below(std::max<std::size_t>(journal.size(), 1));
    for (std::size_t i = 0; i < journal.size(); ++i) {
      Bytes content = journal.record(i);
      if (i == victim) harm(content);
      const Bytes record = seal_record(content);
      mark.add(record);
      file.insert(file.end(), record.begin(), record.end());
    }
  }
  files.put(path, file);
  return mark;
}

void put_graph(sim::FileSystem& files, bool named) {
  std::string text;
  for (int row = 0; row < 16; ++row)
    text +=
        fmt::format("{0}{1} {0}{2} {3}\n", named ? "v" : "", row % 7, row * row % 9, 1 + row % 3);
  files.put("graph", bytes_of(text));
}

Files copy_folder(sim::FileSystem& files, const std::string& folder) {
  Files copies;
  for (const std::string& name : files.list(folder)) {
    const auto file = files.map(path_in(folder, name));
    copies[path_in(folder, name)].assign(file->bytes().begin(), file->bytes().end());
  }
  return copies;
}

void put_all(sim::FileSystem& files, const Files& copies) {
  for (const auto& [path, content] : copies) files.put(path, content);
}

sim::Cluster cluster_of(std::size_t workers) {
  sim::FileSystem none;
  static const sim::Profile profile = sim::find_profile("c5n", none);
  return {profile, static_cast<std::uint32_t>(workers), 1};
}

Job job_on(const std::string& kind) {
  const bool is_sync = kind == "sync";
  const EngineRequest request{
      .name = kind, .iterations = is_sync ? std::optional<std::uint64_t>(4) : std::nullopt};
  const Plan plan = plan_for(is_sync ? AnyAlgorithm(PageRank{}) : AnyAlgorithm(Color{}), request);
  const Choice choice = choose_engine(plan, request);
  Job job{{.input = {.paths = {"graph"}}, .cut = choice.cut}, plan, "output"};
  job.engine = choice.options;
  job.engine.pipeline = 2;
  job.engine.max_updates = 2000;
  return job;
}

void expect_no_crash(FunctionRef<void()> run) {
  try {
    run();
  } catch (const Error&) {
    ++refusal_count();
  }
}

std::uint64_t refusals() { return refusal_count(); }

}  // namespace weft::fuzz
