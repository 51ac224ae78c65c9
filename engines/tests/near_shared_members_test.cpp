// Members of both models.
#include "near_members.hpp"

// NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): that plants the mistakes.
namespace weft::detail::near_members {

// The aggregator and phases.
struct GenericDone : Totaled<Updating> {
  bool done(auto) const;
};
static_assert(is<GenericDone, none> && HasDone<GenericDone>);
struct MutableDone : Totaled<Gas> {
  bool done(auto);
};
static_assert(is<MutableDone, aggregator>);
struct PrivateDone : Totaled<Updating> {
 private:
  bool done(const Total&) const;
};
static_assert(is<PrivateDone, aggregator>);
struct VoidFinalize : Totaled<Gas> {
  void finalize(auto&) const;
};
static_assert(is<VoidFinalize, aggregator>);
struct MapAlone : Gas {
  double map(const Vertex&, Value) const;
};
static_assert(is<MapAlone, aggregator>);
struct GenericWithoutTotal : Updating {
  double map(auto&, auto) const;
  double combine(auto, auto) const;
};
static_assert(is<GenericWithoutTotal, aggregator>);
struct DoneAlone : Updating {
  bool done(double) const;
};
static_assert(is<DoneAlone, aggregator>);
struct PrivatePeriod : Totaled<Gas> {
 private:
  static constexpr double total_every = 2;
};
static_assert(is<PrivatePeriod, total_every>);
struct ConsistencyFunction : Totaled<Gas> {
  static bool consistent_total();
};
static_assert(is<ConsistencyFunction, consistent_total>);
struct GenericPhases : Totaled<Gas> {
  bool next_phase(auto&, auto&, auto) const;
};
static_assert(is<GenericPhases, none> && HasPhases<GenericPhases>);
struct GenericPhasesAndDone : GenericPhases {
  bool done(Total) const;
};
static_assert(is<GenericPhasesAndDone, next_phase>);
struct PhasesWithoutTotal : Gas {
  bool next_phase(auto&, auto&, auto) const;
};
static_assert(is<PhasesWithoutTotal, next_phase>);
struct PrivatePhases : Totaled<Gas> {
 private:
  bool next_phase(const Vertex&, Value&, Total) const;
};
static_assert(is<PrivatePhases, next_phase>);

// Outputs and columns.
struct GenericOutput : Gas {
  auto output(const auto& value) const { return 2 * value; }
};
static_assert(is<GenericOutput, none> && HasOutput<GenericOutput>);
struct MutableOutput : Gas {
  double output(auto);
};
static_assert(is<MutableOutput, output>);
struct UnprintableOutput : Updating {
  Solver output(auto) const;
};
static_assert(is<UnprintableOutput, output>);
struct OutputOfVertex : Gas {
  double output(const auto&, const auto&) const;
};
static_assert(is<OutputOfVertex, output>);
struct PrivateOutput : Gas {
 private:
  double output(Value) const;
};
static_assert(is<PrivateOutput, output>);
struct ColumnField : Gas {
  std::string column;
};
static_assert(is<ColumnField, none> && HasColumnName<ColumnField>);
struct ColumnFunction : Gas {
  const char* column() const;
};
static_assert(is<ColumnFunction, column>);
struct ColumnList : Gas {
  static constexpr std::array column{"a"};
};
static_assert(is<ColumnList, column>);
struct ColumnsOfOne : Gas {
  static constexpr std::array columns{"a"};
};
static_assert(is<ColumnsOfOne, columns>);
struct TwoColumns : Paired {
  static constexpr std::array columns{"a", "b"};
};
static_assert(is<TwoColumns, none>);
struct TooFewColumns : Paired {
  static constexpr std::array columns{"a"};
};
static_assert(is<TooFewColumns, columns>);
struct ColumnsField : Paired {
  std::array<const char*, 2> columns;
};
static_assert(is<ColumnsField, columns>);
struct TupleOfVertices : TwoColumns {
  static constexpr bool output_is_vertex = true;
};
static_assert(is<TupleOfVertices, output_is_vertex>);
struct ListedColumn : Gas {
  VertexColumn<double> size;
  static constexpr std::tuple reads_columns{&ListedColumn::size};
};
static_assert(is<ListedColumn, none> && ReadsColumns<ListedColumn>);
struct BareColumn : Updating {
  VertexColumn<double> size;
  static constexpr auto reads_columns = &BareColumn::size;
};
static_assert(is<BareColumn, column_list>);
struct ListField : Gas {
  VertexColumn<double> size;
  std::tuple<VertexColumn<double> ListField::*> reads_columns;
};
static_assert(is<ListField, column_list>);
struct ListedNumber : Gas {
  double size;
  static constexpr std::tuple reads_columns{&ListedNumber::size};
};
static_assert(is<ListedNumber, column_list>);

// Flags.
struct FlagField : Gas {
  bool needs_supersteps = true;
};
static_assert(is<FlagField, flag>);
struct FlagVariable : Updating {
  static inline bool needs_undirected = true;
};
static_assert(is<FlagVariable, flag>);
struct FlagNumber : Gas {
  static constexpr int needs_out_weight = 1;
};
static_assert(is<FlagNumber, flag>);
struct FlagFunction : Gas {
  static constexpr bool needs_asynchrony() { return false; }
};
static_assert(is<FlagFunction, flag>);
struct FlagMethod : Updating {
  bool reads_weights() const;
};
static_assert(is<FlagMethod, flag>);
struct PrivateFlag : Gas {
 private:
  static constexpr bool needs_fixed_graph = true;
};
static_assert(is<PrivateFlag, flag>);
struct AsynchronyVariable : Gas {
  static inline bool needs_asynchrony = true;
};
static_assert(is<AsynchronyVariable, none>);

}  // namespace weft::detail::near_members
// NOLINTEND(bugprone-derived-method-shadowing-base-method)
