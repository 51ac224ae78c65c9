// One record of a folder of atoms is harmed, and a job then runs on it.
#include "weft/io/atoms.hpp"

#include "atoms/atom_index.hpp"
#include "harm.hpp"
#include "weft/apps/simulated_job.hpp"

namespace weft::fuzz {
namespace {

constexpr std::uint32_t atom_count = 2;
constexpr const char* index_path = "atoms/atoms.index";

Files make_atoms(Cut cut, bool named, bool appended) {
  sim::FileSystem files;
  put_graph(files, named);
  for (int write = 0; write < (appended ? 2 : 1); ++write) {
    sim::simulate(cluster_of(1), files, [&](Runtime& runtime) {
      Messenger messenger(runtime);
      write_atoms(messenger, {.input = {.paths = {"graph"}}, .cut = cut},
                  {"atoms", atom_count, write > 0});
    });
    files.put("graph", bytes_of("1 20\n20 21\n"));
  }
  return copy_folder(files, "atoms");
}

}  // namespace
}  // namespace weft::fuzz

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace weft;
  using namespace weft::fuzz;
  static const std::array folders{
      make_atoms(Cut::hash, false, false), make_atoms(Cut::hash, true, true),
      make_atoms(Cut::hdrf, false, true), make_atoms(Cut::grid, true, false)};
  Script script(data, size);
  const std::size_t variant = script.below(2 * folders.size());
  const char* const engine = fuzzed_engines.at(script.below(fuzzed_engines.size()));
  const Files& folder = folders.at(variant / 2);
  sim::FileSystem files;
  put_all(files, folder);
  const std::size_t file = script.below(folder.size());
  const JournalMark mark = script.harm_journal(
      files, std::next(folder.begin(), static_cast<std::ptrdiff_t>(file))->first);
  if (file < atom_count) {
    AtomIndex index = read_index(files, index_path);
    index.atoms[file].mark = mark;
    write_index(files, index_path, index);
  }
  Job job = job_on(engine);
  job.load.input.paths = {"atoms"};
  expect_no_crash([&] { simulate_job(cluster_of(1 + variant % 2), files, job); });
  return 0;
}
