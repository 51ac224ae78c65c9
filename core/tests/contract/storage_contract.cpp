#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "contract.hpp"

namespace weft::contract {
namespace {

void with_storage(const std::function<void(Storage&, const std::string&)>& test) {
  const std::string folder = scratch_folder();
  run_job(1, [&](Runtime& runtime) { test(runtime.storage, folder); });
}

void write(Storage& storage, const std::string& path, std::string_view text) {
  const auto file = storage.append_to(path);
  file->append(bytes_of(text));
  file->sync();
}

std::string read(Storage& storage, const std::string& path, std::uint64_t offset = 0) {
  Bytes buffer(8);
  buffer.resize(storage.read(path, offset, buffer));
  return std::string(text_of(buffer));
}

TEST_CASE("what is appended can be read from any offset, and mapped") {
  with_storage([](Storage& storage, const std::string& folder) {
    const std::string path = folder + "/journal";
    write(storage, path, "");
    CHECK(storage.map(path)->bytes().empty());
    write(storage, path, "hello ");
    write(storage, path, "world");
    CHECK(storage.status(path).kind == FileKind::file);
    CHECK(storage.status(path).bytes == 11);
    CHECK(read(storage, path) == "hello wo");
    CHECK(read(storage, path, 6) == "world");
    CHECK(read(storage, path, 99).empty());
    CHECK(text_of(storage.map(path)->bytes()) == "hello world");
  });
}

TEST_CASE("a folder lists its names in order") {
  with_storage([](Storage& storage, const std::string& folder) {
    for (const char* name : {"b", "a", "B"}) write(storage, folder + "/" + name, "x");
    CHECK(storage.status(folder).kind == FileKind::folder);
    CHECK(storage.list(folder) == std::vector<std::string>{"B", "a", "b"});
  });
}

TEST_CASE("a rename replaces its target") {
  with_storage([](Storage& storage, const std::string& folder) {
    write(storage, folder + "/new", "new");
    write(storage, folder + "/old", "old");
    storage.rename(folder + "/new", folder + "/old");
    CHECK(storage.status(folder + "/new").kind == FileKind::missing);
    CHECK(read(storage, folder + "/old") == "new");
  });
}

TEST_CASE("folders are made with their parents, and files removed, as often as is asked") {
  with_storage([](Storage& storage, const std::string& folder) {
    const std::string inner = folder + "/a/b/";
    for (int time = 0; time < 2; ++time) storage.make_folder(inner);
    CHECK(storage.list(inner).empty());
    write(storage, inner + "file", "x");
    CHECK_THROWS_WITH_AS(storage.make_folder(inner + "file"), doctest::Contains("file"), IoError);
    for (int time = 0; time < 2; ++time) storage.remove(inner + "file");
    CHECK(storage.status(inner + "file").kind == FileKind::missing);
    CHECK(storage.list(inner).empty());
  });
}

TEST_CASE("a replacement appears whole at its commit, or not at all") {
  with_storage([](Storage& storage, const std::string& folder) {
    const std::string path = folder + "/result";
    write(storage, path, "before");
    storage.replace(path)->append(bytes_of("dropped"));
    CHECK(storage.list(folder) == std::vector<std::string>{"result"});

    const auto next = storage.replace(path);
    next->append(bytes_of("af"));
    next->append(bytes_of("ter"));
    CHECK(read(storage, path) == "before");
    next->commit();
    CHECK(read(storage, path) == "after");
    CHECK(storage.list(folder) == std::vector<std::string>{"result"});
  });
}

TEST_CASE("an operation on a missing file names it") {
  with_storage([](Storage& storage, const std::string& folder) {
    const std::string path = folder + "/nowhere";
    const doctest::Contains named("nowhere");
    CHECK(storage.status(path).kind == FileKind::missing);
    CHECK_THROWS_WITH_AS(read(storage, path), named, IoError);
    CHECK_THROWS_WITH_AS(storage.map(path), named, IoError);
    CHECK_THROWS_WITH_AS(storage.list(path), named, IoError);
    CHECK_THROWS_WITH_AS(storage.rename(path, folder + "/other"), named, IoError);
  });
}

}  // namespace
}  // namespace weft::contract
