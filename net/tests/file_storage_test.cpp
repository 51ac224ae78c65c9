#include "files/file_storage.hpp"

#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "contract.hpp"
#include "descriptor.hpp"

namespace weft::net {
namespace {

namespace fs = std::filesystem;

void replace(const std::string& path, std::string_view text) {
  const auto file = FileStorage().replace(path);
  file->append(bytes_of(text));
  file->commit();
}

TEST_CASE("replacing through a link keeps the link, and the file's permissions") {
  const fs::path folder = contract::scratch_folder();
  replace(folder / "real", "old");
  fs::permissions(folder / "real", fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("real", folder / "link");
  replace(folder / "link", "newer");
  CHECK(fs::is_symlink(folder / "link"));
  CHECK(fs::file_size(folder / "real") == 5);
  CHECK((fs::status(folder / "real").permissions() & fs::perms::others_read) == fs::perms::none);
}

TEST_CASE("a pipe is written through, not replaced") {
  const std::string path = contract::scratch_folder() + "/pipe";
  REQUIRE(::mkfifo(path.c_str(), 0600) == 0);
  const Descriptor reader(::open(path.c_str(), O_RDONLY | O_NONBLOCK));
  replace(path, "x");
  char byte = 0;
  CHECK(::read(reader.number(), &byte, 1) == 1);
  CHECK(fs::is_fifo(path));
}

TEST_CASE("offsets past 4 GiB are read right") {
  const std::string path = contract::scratch_folder() + "/sparse";
  constexpr std::uint64_t far = (std::uint64_t{1} << 32) + 3;
  replace(path, "");
  fs::resize_file(path, far);
  FileStorage storage;
  storage.append_to(path)->append(bytes_of("end"));
  Bytes buffer(8);
  buffer.resize(storage.read(path, far, buffer));
  CHECK(text_of(buffer) == "end");
  CHECK(storage.status(path).bytes == far + 3);
}

}  // namespace
}  // namespace weft::net
