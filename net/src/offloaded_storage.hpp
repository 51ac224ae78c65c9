#pragma once

#include "weft/core/executor.hpp"
#include "weft/core/storage.hpp"

namespace weft::net {

/// Runs the calls of a thread-blocking storage on an executor, so that they block only a fiber.
class OffloadedStorage final : public Storage {
 public:
  OffloadedStorage(Storage& inner, Executor& executor) : inner_(inner), executor_(executor) {}

  FileStatus status(const std::string& path) override;
  std::vector<std::string> list(const std::string& folder) override;
  std::size_t read(const std::string& path, std::uint64_t offset,
                   std::span<std::byte> into) override;
  std::unique_ptr<Mapping> map(const std::string& path) override;
  std::unique_ptr<Appender> append_to(const std::string& path) override;
  std::unique_ptr<Replacement> replace(const std::string& path) override;
  void rename(const std::string& from, const std::string& to) override;
  void remove(const std::string& path) override;
  void make_folder(const std::string& path) override;

 private:
  Storage& inner_;
  Executor& executor_;
};

}  // namespace weft::net
