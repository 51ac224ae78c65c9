#include "input/foreign_formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "input/rows.hpp"
#include "weft/core/error.hpp"

namespace weft {
namespace {

struct Sign {
  std::string_view text;
  std::string_view format;
};

constexpr std::array<Sign, 6> magic_numbers{{{"\x28\xb5\x2f\xfd", "zstd"},
                                             {"PK\x03\x04", "zip"},
                                             {"BZh91AY", "bzip2"},
                                             {"\xfd\x37zXZ", "xz"},
                                             {"\x1f\x8b", "twice-compressed gzip"},
                                             {"PAR1\x15", "Parquet"}}};

// Matched in lower case against the start of each of the first lines.
constexpr std::array<Sign, 16> line_starts{{{"%%matrixmarket", "Matrix Market"},
                                            {"<?xml", "XML"},
                                            {"<graphml", "GraphML"},
                                            {"<!doctype", "HTML"},
                                            {"<html", "HTML"},
                                            {"{\"", "JSON"},
                                            {"[{", "JSON"},
                                            {"*vertices", "Pajek"},
                                            {"graph [", "GML"},
                                            {"digraph ", "DOT"},
                                            {"p sp ", "DIMACS"},
                                            {"p edge ", "DIMACS"},
                                            {"p col ", "DIMACS"},
                                            {"% sym ", "KONECT"},
                                            {"% bip ", "KONECT"},
                                            {"version https://git-lfs", "a Git LFS pointer"}}};

constexpr std::array<Sign, 10> endings{{{".mtx", "Matrix Market"},
                                        {".graph", "METIS"},
                                        {".mgraph", "METIS"},
                                        {".metis", "METIS"},
                                        {".gml", "GML"},
                                        {".gr", "DIMACS"},
                                        {".col", "DIMACS"},
                                        {".json", "JSON"},
                                        {".adj", "an adjacency list"},
                                        {".adjlist", "an adjacency list"}}};

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

[[noreturn]] void refuse(const std::string& place, std::string_view format) {
  throw InputError(
      fmt::format("{}: this looks like {}, not an edge list; if it is one, pass "
                  "--format edges",
                  place, format));
}

}  // namespace

void refuse_binary(const std::string& path, std::string_view head) {
  for (const auto& [magic, format] : magic_numbers) {
    if (!head.starts_with(magic)) continue;
    throw InputError(
        fmt::format("{}: this is a {} file; unpack it to plain or gzipped text", path, format));
  }
  // Further in, a NUL is damage to a text file, and the parser names its line.
  if (head.substr(0, 512).find('\0') != std::string_view::npos) {
    throw InputError(path + ": this is a binary file, not an edge list in text");
  }
}

void refuse_other_graph_formats(const std::string& path, std::string_view head) {
  for (int number = 1; number <= 100 && !head.empty(); ++number) {
    const std::string_view whole = trimmed(take_line(head));
    const std::string line = lower_case(whole.substr(0, 32));
    for (const auto& [start, format] : line_starts) {
      if (line.starts_with(start)) refuse(fmt::format("{}:{}", path, number), format);
    }
    // Only comments, and the titles of DIMACS, GML and Pajek, come before such a line.
    if (!line.empty() && line.find_first_of("#%*c") != 0) break;
  }
  std::string name = lower_case(path);
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  for (const auto& [ending, format] : endings) {
    if (name.ends_with(ending)) refuse(path, format);
  }
}

}  // namespace weft
