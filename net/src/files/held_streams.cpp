// A copy is a file without a name, so none is left behind however the process ends.
#include "files/held_streams.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <map>
#include <vector>

#include "descriptor.hpp"
#include "weft/net/host_storage.hpp"

namespace weft::net {
namespace {

struct Copy {
  Descriptor file;
  std::string place;
};

std::map<std::string, Copy>& copies() {
  static std::map<std::string, Copy> by_path;
  return by_path;
}

Descriptor copy_of(int source, const std::string& path) {
  const char* const given = std::getenv("TMPDIR");
  const std::string folder = given != nullptr && *given != 0 ? given : "/tmp";
  const std::string title = "a copy of " + path + " in " + folder + " (TMPDIR)";
  std::string name = folder + "/weft-XXXXXX";
  Descriptor copy(::mkostemp(name.data(), O_CLOEXEC));
  if (!copy.is_open()) fail_to("keep", title);
  ::unlink(name.c_str());
  std::vector<std::byte> buffer(std::size_t{1} << 20);
  for (ssize_t count = 0; (count = ::read(source, buffer.data(), buffer.size())) != 0;) {
    if (count < 0 && errno != EINTR) fail_to("read", path);
    if (count > 0) copy.write(std::span(buffer).first(count), title);
  }
  return copy;
}

}  // namespace

bool is_pipe(const std::string& path) {
  struct stat facts{};
  return path == standard_input || (::stat(path.c_str(), &facts) == 0 && S_ISFIFO(facts.st_mode));
}

void hold_stream(const std::string& path) {
  if (copies().contains(path)) throw InputError(path + ": a pipe can be read only once");
  Descriptor opened;
  if (path != standard_input) {
    opened = Descriptor(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!opened.is_open()) throw InputError(path + ": the pipe cannot be opened");
  } else if (::isatty(STDIN_FILENO) != 0) {
    throw InputError("standard input is a terminal; pipe a graph in, or name its file");
  }
  Descriptor file = copy_of(opened.is_open() ? opened.number() : STDIN_FILENO, path);
  std::string place = "/proc/self/fd/" + std::to_string(file.number());
  copies()[path] = {std::move(file), std::move(place)};
}

const std::string& place_of(const std::string& path) {
  const auto found = copies().find(path);
  return found == copies().end() ? path : found->second.place;
}

}  // namespace weft::net
