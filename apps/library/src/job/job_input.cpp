#include <fmt/core.h>

#include "job/column_reading.hpp"
#include "job/files_read.hpp"
#include "job/job_input.hpp"
#include "weft/apps/folder_manifest.hpp"
#include "weft/core/collectives.hpp"
#include "weft/io/disk_rows.hpp"
#include "weft/io/pairs.hpp"
#include "weft/io/uai.hpp"

namespace weft {

namespace {

/// A drawn graph has one number for each edge, which stands for every column.
constexpr const char* drawn_edge_column = "$3";
constexpr std::uint32_t edges_shown_by_info = 5;

void apply_reading(const Reading& reading, InputOptions& input) {
  if (!reading.table.empty() && reading.table_is_like_input) {
    input.paths = {reading.table};
    input.weights = true;
  } else if (!reading.table.empty()) {
    input = {.paths = {reading.table},
             .format = Format::tsv,
             .header = true,
             .comments = "",
             .weights = input.weights,
             .on_read = input.on_read};
  }
  input.content = reading.content;
  input.needs_weights = reading.needs_weights && !input.ignores_weights;
  input.refuses_negative_weights |= reading.needs_nonnegative_weights;
  input.times = reading.times && !input.ignores_weights;
  input.skipped_endings = reading.skipped_endings;
  input.stop_words = reading.stop_words;
}

void refuse_row_options(const LoadOptions& options) {
  const InputOptions& input = options.input;
  if (!input.where.empty() || !input.vertex_table.empty())
    throw InputError("this program reads no edge list; leave --where and --vertex-table out");
  if (!input.weight.empty() || options.merge)
    throw InputError("this program reads no edge list; leave --weight and --merge out");
}

/// Null for any other option, and for an optional one that is not set.
VertexOption* vertex_of(const Option& option) {
  if (const auto* required = std::get_if<VertexOption*>(&option.field)) return *required;
  const auto* field = std::get_if<std::optional<VertexOption>*>(&option.field);
  if (field == nullptr) return nullptr;
  std::optional<VertexOption>& given = **field;
  return given ? &*given : nullptr;
}

}  // namespace

std::vector<std::pair<std::string, std::optional<std::string>>> detail::vertices_named_in(
    const std::vector<Option>& options) {
  std::vector<std::pair<std::string, std::optional<std::string>>> named;
  for (const Option& option : options) {
    const VertexOption* const vertex = vertex_of(option);
    if (vertex == nullptr) continue;
    const std::vector<std::string> names = vertex->names();
    if (names.empty()) named.emplace_back(option.flag, std::nullopt);
    for (const std::string& name : names) named.emplace_back(option.flag, name);
  }
  return named;
}

JobInput::JobInput(Messenger& messenger, const Job& job, const Plan& plan, GraphSource source,
                   std::function<void(double)> on_read)
    : messenger_(messenger),
      files_read_(std::make_shared<FilesRead>(messenger.runtime().storage)),
      worker_(messenger, files_read_.get()),
      job_(job),
      plan_(plan),
      source_(source),
      options_(job.load) {
  const detail::AnyProgram& program = program_of(plan);
  InputOptions& input = options_.input;
  input.on_read = std::move(on_read);
  input.weights = program.reads_weights || !held_by(plan).edge_columns.empty();
  input.refuses_negative_weights = program.needs_nonnegative_weights;
  for (const std::string& name : held_by(plan).edge_columns) {
    const std::string wanted = input.is_inline ? drawn_edge_column : name;
    if (std::ranges::count(input.edge_columns, wanted) == 0) input.edge_columns.push_back(wanted);
  }
  options_.out_weights = program.needs_out_weight;
  options_.directed &= !program.needs_undirected;
  if (options_.disk) add_disk_needs(program, *options_.disk);
  for (const std::string& path : job.side_files) files_read_->add(path);
  if (!input.vertex_table.empty()) files_read_->add(input.vertex_table);
}

Loaded JobInput::prepare() && {
  std::optional<detail::Prepared> prepared = held_by(plan_).prepare(this, *this);
  if (const std::optional<Plan> other = std::exchange(replacement_, {}))
    prepared = held_by(*other).prepare(nullptr, *this);
  if (!prepared) throw InvariantError("broken invariant: a program is prepared, or names another");
  prepared->program.needs_supersteps |= program_of(plan_).needs_supersteps;
  const bool may_read_files =
      held_by(plan_).prepares || !job_.side_files.empty() || !options_.input.vertex_table.empty();
  return {std::move(*prepared), std::move(layout_), is_edge_cut(options_.cut),
          may_read_files ? files_read_ : nullptr, std::move(warnings_)};
}

void JobInput::report(double share) const {
  if (options_.input.on_read) options_.input.on_read(share);
}

const GraphPart& JobInput::adopt(std::shared_ptr<Layout> layout) {
  if (layout_) throw Error("a program's `prepare` may load or build only one graph");
  layout_ = std::move(layout);
  const Shard& shard = layout_->shard;
  if (options_.disk && !options_.disk->inbox.empty() && !shard.names.bounds.empty())
    throw InputError("--inbox needs whole numbers for ids, and not " + shard.input.first_name);
  return part_.emplace(
      detail::Maker::make<GraphPart>(messenger_, shard, is_edge_cut(options_.cut)));
}

const GraphPart& JobInput::load(const Reading& reading) {
  if (!reading.table.empty() && !reading.table_is_like_input) refuse_row_options(options_);
  LoadOptions options = options_;
  apply_reading(reading, options.input);
  if (source_.held != nullptr && reading.table.empty())
    return adopt(source_.held->layout(messenger_, options, source_.is_last));
  if (options.disk) {
    options.disk->vertex_bytes += reading.bytes_per_vertex;
    options.disk->link_bytes += reading.bytes_per_edge;
    options.disk->other_bytes += reading.other_bytes;
  }
  return adopt(std::make_shared<Layout>(Layout{load_shard(messenger_, options)}));
}

const GraphPart& JobInput::build(const MadeGraph& made) {
  if (options_.disk)
    throw InputError("the disk engine cannot run a program that builds its own graph");
  const bool replaces = layout_ && made.replaces_loaded;
  if (!replaces) refuse_row_options(options_);
  LoadOptions options = options_;
  options.input.content = made.two_sided ? Content::factors : Content::graph;
  MadeEdges edges{made.ends,
                  made.weights,
                  made.vertices,
                  {made.files, made.bytes, {made.format}},
                  made.worker_of};
  NameTable names;
  if (replaces) {
    const Shard& loaded = layout_->shard;
    edges.facts = loaded.input;
    worker_.executor().run(10 * loaded.names.names.size(), [&] { names = loaded.names; });
    part_.reset();
    layout_.reset();
  }
  Shard shard = build_shard(messenger_, edges, options);
  shard.names = std::move(names);
  return adopt(std::make_shared<Layout>(Layout{std::move(shard)}));
}

Pairs JobInput::read_pairs(const std::string& path, const Reading& reading, bool is_like_input) {
  const bool is_the_input = std::ranges::count(paths(), path) > 0 && is_drawn();
  InputOptions input =
      is_like_input && (!is_drawn() || is_the_input) ? options_.input : InputOptions();
  if (!is_like_input || reading.content == Content::labels) input.format = Format::edges;
  input.ignores_weights |= reading.content == Content::labels;
  if (input.ignores_weights) input.weight.clear();
  apply_reading(reading, input);
  input.paths = {path};
  input.skipped_endings.clear();
  input.where.clear();
  input.vertex_table.clear();
  input.on_read = {};
  if (options_.disk) input.round_bytes = round_bytes_within(*options_.disk);
  Pairs pairs = weft::read_pairs(messenger_, input, warnings_);
  if (job_.snapshots.is_used()) {
    for (const std::string& file : weft::files_ending_in(messenger_, input, ""))
      files_read_->add(file);
  }
  return pairs;
}

std::vector<std::string> JobInput::files_ending_in(const std::string& ending) {
  if (paths().empty()) return {};
  return weft::files_ending_in(messenger_, options_.input, ending);
}

void JobInput::verify_tables(const std::string& folder, const std::vector<std::string>& names) {
  for (std::size_t i = worker_.index(); i < names.size(); i += worker_.count())
    verify_by_manifest(messenger_.runtime(), folder, names[i] + ".tsv");
  barrier(messenger_);
}

FactorModel JobInput::read_uai(const std::string& path) {
  files_read_->add(path);
  UaiFile file = weft::read_uai(messenger_.runtime(), path);
  std::ranges::move(file.warnings, std::back_inserter(warnings_));
  return std::move(file.model);
}

Evidence JobInput::read_evidence(const std::string& path, const FactorModel& model) {
  files_read_->add(path);
  return weft::read_evidence(messenger_.runtime(), path, model);
}

bool JobInput::finish_loading() {
  if (!layout_) load({});
  return !replacement_;
}

void JobInput::find_vertices(const std::vector<Option>& options) {
  for (const Option& option : options) {
    VertexOption* const vertex = vertex_of(option);
    if (vertex == nullptr) continue;
    const auto given = std::ranges::find(job_.vertices, option.flag, &NamedVertex::flag);
    if (given != job_.vertices.end()) *vertex = given->id;
    std::vector<std::uint64_t> ids;
    for (const std::string& name : vertex->names()) {
      const std::optional<GlobalId> found = find_vertex(messenger_, layout_->shard, name);
      if (!found)
        throw InputError(fmt::format("{}: the graph has no vertex \"{}\"", option.flag, name));
      ids.push_back(raw(*found));
    }
    if (ids.empty()) continue;
    auto& slot = detail::Maker::slot(*vertex);
    slot.id = ids.front();
    slot.is_found = true;
    if (ids.size() == 1) continue;
    std::ranges::sort(ids);
    ids.erase(std::ranges::unique(ids).begin(), ids.end());
    slot.sorted_ids = std::move(ids);
  }
}

ColumnData JobInput::vertex_column(const std::string& name) {
  const Shard& shard = layout_->shard;
  const VertexRows& rows =
      source_.held != nullptr ? source_.held->vertex_rows() : shard.vertex_rows;
  if (is_drawn() && rows.columns.empty()) return drawn_column(name, shard.graph.ids);
  const VertexRows one{rows.ids, {named_column(rows.columns, name, "vertices")}};
  return std::move(look_up_rows(messenger_, one, shard.graph.ids).front());
}

ColumnData JobInput::column(const ColumnData& like, bool is_of_edges, bool may_lack_values) {
  const Shard& shard = layout_->shard;
  if (shard.graph.two_sided) throw InputError("a graph with two sides has no columns");
  if (is_of_edges && !shard.arcs)
    throw InputError("the program that reads columns of edges must be the one that loads them");
  ColumnData found =
      !is_of_edges
          ? vertex_column(like.name)
          : named_column(shard.arcs->columns, is_drawn() ? drawn_edge_column : like.name, "edges");
  found.name = like.name;
  if (is_drawn() && is_of_edges) found = as_untyped(found);
  if (!may_lack_values) refuse_missing(messenger_, shard, found, is_of_edges);
  return read_as(messenger_, std::move(found), like.type());
}

std::shared_ptr<const double> JobInput::weights() const {
  const std::shared_ptr<const ArcColumns>& arcs = layout_->shard.arcs;
  return arcs ? std::shared_ptr<const double>(arcs, arcs->weights.data()) : nullptr;
}

Loaded load_job(Messenger& messenger, const Job& job, GraphSource source,
                std::function<void(double)> on_read) {
  // The loader pins what it reads, but a program may read these by itself.
  for (const auto* paths : {&job.load.input.paths, &job.side_files}) {
    for (const std::string& path : *paths) messenger.runtime().storage.pin(path);
  }
  if (job.plan) return JobInput(messenger, job, *job.plan, source, std::move(on_read)).prepare();
  LoadOptions options = job.load;
  options.input.on_read = std::move(on_read);
  options.input.weights = false;
  options.input.shown_edges = edges_shown_by_info;
  return {{}, std::make_shared<Layout>(Layout{load_shard(messenger, options)})};
}

}  // namespace weft
