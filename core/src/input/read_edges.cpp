// Workers parse in rounds, and after each agree on the earliest line that stopped anyone. Once
// all text before that line has been parsed, its number is the sum of their line counts, so the
// verdict is the same on any number of workers.
//
// Ids are first taken for integers. If a line stops that pass with a name, a second pass takes
// every id for a name.
#include "input/read_edges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "input/edge_parser.hpp"
#include "input/names.hpp"
#include "input/text_blocks.hpp"
#include "weft/core/collectives.hpp"

namespace weft {
namespace {

struct Finding {
  Position block;
  std::uint64_t lines_before = 0;
  Stop stop;
};

struct Progress {
  std::optional<Finding> finding;
  std::optional<Position> unread;
};

Progress earliest(Progress a, Progress b) {
  if (!a.finding || (b.finding && b.finding->block < a.finding->block)) {
    a.finding = std::move(b.finding);
  }
  if (!a.unread || (b.unread && *b.unread < *a.unread)) a.unread = b.unread;
  return a;
}

/// One reading of the whole input.
class Pass {
 public:
  Pass(Messenger& messenger, const std::vector<InputFile>& files, const InputOptions& options,
       IdKind kind)
      : messenger_(messenger), files_(files), options_(options), kind_(kind) {}

  /// Collective; blocks. Returns what stopped it, if anything did.
  std::optional<Finding> run() {
    TextBlocks text(messenger_, files_);
    std::deque<ParsedBlock> parsed;
    do {
      const std::optional<Finding>& known = progress_.finding;
      parse(text.next_round(known ? std::optional(known->block) : std::nullopt), parsed);
      if (options_.on_read) options_.on_read(text.share_read());
      progress_.unread = text.unread();
      progress_ = all_reduce(messenger_, progress_, earliest);
    } while (progress_.unread &&
             (!progress_.finding || *progress_.unread < progress_.finding->block));
    return progress_.finding;
  }

  /// Collective; blocks. The finding's place, as FILE:LINE.
  std::string locate(const Finding& finding) {
    std::uint64_t lines = 0;
    for (const auto& [block, count] : line_counts_) {
      if (block.file == finding.block.file && block < finding.block) lines += count;
    }
    lines = all_reduce(messenger_, lines, std::plus());
    const InputFile& file = files_.at(finding.block.file);
    return fmt::format("{}:{}", file.path,
                       file.dialect.preamble_lines + lines + finding.lines_before + 1);
  }

  /// Collective; blocks.
  EdgeInput finish(InputFacts facts) && {
    facts.comment_lines += all_reduce(messenger_, comments_, std::plus());
    EdgeInput input{std::move(edges_), {}, std::move(facts)};
    if (kind_ == IdKind::names) {
      input.facts.legacy_ids = all_reduce(messenger_, legacy_ids_, std::plus());
      auto [table, global_ids] = number_names(messenger_, std::move(names_).finish());
      for (EdgeChunk& chunk : input.edges)
        renumber(messenger_.executor(), chunk, global_ids, table.bounds.back());
      input.names = std::move(table);
    }
    return input;
  }

 private:
  void parse(const std::vector<TextBlock>& blocks, std::deque<ParsedBlock>& parsed) {
    Executor& executor = messenger_.executor();
    if (parsed.size() < blocks.size()) parsed.resize(blocks.size());
    const Work work_per_byte = kind_ == IdKind::integers ? 1 : 4;
    executor.parallel_for(
        blocks.size(), [&](std::size_t i) { return blocks[i].text.size() * work_per_byte; },
        [&](std::size_t i) {
          parsed[i].parse(blocks[i].text, files_[blocks[i].start.file].dialect, options_, kind_);
        });
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const ParsedBlock& block = parsed[i];
      line_counts_.emplace_back(blocks[i].start, block.lines);
      comments_ += block.comments;
      legacy_ids_ += block.legacy_ids;
      if (!block.stop) continue;
      progress_ = earliest(progress_, {Finding{blocks[i].start, block.lines, *block.stop}, {}});
    }
    if (progress_.finding) return;

    std::vector<EdgeRun> runs;
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      if (kind_ == IdKind::names) names_.number(executor, parsed[i].names, parsed[i].ends);
      runs.push_back({parsed[i].ends, parsed[i].weights});
    }
    EdgeChunk chunk = pack_edges(executor, runs);
    if (chunk.size() > 0) edges_.push_back(std::move(chunk));
  }

  Messenger& messenger_;
  const std::vector<InputFile>& files_;
  const InputOptions& options_;
  IdKind kind_;
  Progress progress_;
  std::vector<std::pair<Position, std::uint64_t>> line_counts_;
  std::uint64_t comments_ = 0;
  std::uint64_t legacy_ids_ = 0;
  EdgeList edges_;
  LocalNames names_;
};

InputFacts facts_of(const std::vector<InputFile>& files) {
  InputFacts facts;
  facts.files = files.size();
  for (const InputFile& file : files) {
    facts.bytes += file.bytes;
    facts.comment_lines += file.dialect.preamble_comments;
    const std::string format = fmt::format(
        "{}{}{}", file.packaging.gzip ? "gzipped " : "",
        file.packaging.encoding == Encoding::utf8 ? "" : "UTF-16 ", describe(file.dialect));
    if (std::ranges::count(facts.formats, format) == 0) facts.formats.push_back(format);
  }
  return facts;
}

EdgeInput read_files(Messenger& messenger, const InputOptions& options) {
  const std::vector<InputFile> files = survey_files(messenger, options);
  InputFacts facts = facts_of(files);
  for (IdKind kind = IdKind::integers;; kind = IdKind::names) {
    Pass pass(messenger, files, options, kind);
    const std::optional<Finding> finding = pass.run();
    if (!finding) return std::move(pass).finish(std::move(facts));
    const std::string place = pass.locate(*finding);
    if (!finding->stop.is_name) throw InputError(fmt::format("{}: {}", place, finding->stop.text));
    for (const InputFile& file : files) {
      if (file.dialect.doubt) throw InputError(*file.dialect.doubt);
    }
    facts.first_name = fmt::format("{} at {}", quote_for_message(finding->stop.text), place);
  }
}

}  // namespace

EdgeInput read_edges(Messenger& messenger, const InputOptions& options) {
  try {
    return read_files(messenger, options);
  } catch (const IoError& error) {
    throw InputError(error.what());  // A file that cannot be read is bad input.
  }
}

}  // namespace weft
