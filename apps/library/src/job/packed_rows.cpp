
#include "job/packed_rows.hpp"
#include "job/column_reading.hpp"
#include "weft/engines/detail/output_columns.hpp"
#include "weft/io/result_table.hpp"

namespace weft {

namespace {

constexpr char end_of_row = -1;

template <class Number>
void pack_cell(std::string& out, ColumnType type, Number number) {
  out += static_cast<char>(type);
  out.append(reinterpret_cast<const char*>(&number), sizeof number);
}

[[noreturn]] void refuse_row() {
  throw Error("a row that the program wrote does not fit its table's headings");
}

void unpack_cell(Reader& in, ColumnType type, ColumnData& column) {
  std::visit(
      [&]<class T>(Array<T>& values) {
        if constexpr (std::is_arithmetic_v<T>) {
          if (type == ColumnType::int64)
            return values.push_back(static_cast<T>(in.take<std::int64_t>()));
          if (type == ColumnType::uint64)
            return values.push_back(static_cast<T>(in.take<std::uint64_t>()));
          if (type == ColumnType::float32)
            return values.push_back(static_cast<T>(in.take<float>()));
          if (type == ColumnType::float64)
            return values.push_back(static_cast<T>(in.take<double>()));
        } else {
          if (type == ColumnType::text) return values.push_back(in.take<std::string>());
        }
        refuse_row();
      },
      column.values);
}

}  // namespace

template <class Number>
void RowWriter::put_number(Number number) {
  if (!format_) return pack_cell(out_, detail::column_for<Number>("").type(), number);
  append_cell(out_, number);
  out_ += separator_of(*format_);
}

void RowWriter::put(std::int64_t number) { put_number(number); }
void RowWriter::put(std::uint64_t number) { put_number(number); }
void RowWriter::put(float number) { put_number(number); }
void RowWriter::put(double number) { put_number(number); }

void RowWriter::put(std::string_view text) {
  if (format_) {
    append_text(out_, text, *format_);
    out_ += separator_of(*format_);
  } else {
    pack_cell(out_, ColumnType::text, std::uint64_t{text.size()});
    out_ += text;
  }
}

void RowWriter::end_row() {
  if (format_ && !out_.empty() && out_.back() == separator_of(*format_)) out_.pop_back();
  out_ += format_ ? '\n' : end_of_row;
}

ColumnSet columns_headed(std::span<const Heading> headings) {
  ColumnSet columns;
  for (const Heading& heading : headings) {
    columns.push_back(empty_column(heading.name, heading.type));
    if (heading.width) columns.back().offsets = {0};
  }
  return columns;
}

void unpack_rows(std::string_view packed, std::span<const Heading> headings, ColumnSet& columns) {
  for (Reader in(bytes_of(packed)); !in.at_end();) {
    char tag = in.take<char>();
    for (std::size_t i = 0; i < headings.size(); ++i) {
      const std::size_t width = headings[i].width.value_or(1);
      std::size_t cells = 0;
      for (; width == 0 ? tag != end_of_row : cells < width; ++cells, tag = in.take<char>())
        unpack_cell(in, static_cast<ColumnType>(tag), columns[i]);
      if (headings[i].width) columns[i].offsets.push_back(columns[i].offsets.back() + cells);
    }
    if (tag != end_of_row) refuse_row();
  }
}

}  // namespace weft
