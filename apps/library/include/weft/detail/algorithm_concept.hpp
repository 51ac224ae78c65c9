// Which members an algorithm or a program has for before and after a run, and the first mistake
// among them. Their names are everyday words, so one counts as meant only if its signature says so.
#pragma once

#include <concepts>
#include <string>
#include <vector>

#include "weft/description.hpp"
#include "weft/detail/algorithm_mistake.hpp"
#include "weft/ending.hpp"
#include "weft/engines/detail/whole_program.hpp"
#include "weft/input.hpp"
#include "weft/steps.hpp"
#include "weft/summary.hpp"

namespace weft {

class Plan;
struct Request;

}  // namespace weft

namespace weft::detail {

template <class P>
concept HasOptions = requires(P& program, Options& options) { program.options(options); };
template <class P>
concept IsDescribed = requires(P& described) {
  { described.describe() } -> std::same_as<Description>;
};
template <class P>
concept Plans = requires {
  { some<P>().plan(some<Request>()) } -> std::same_as<Plan>;
};
template <class P>
concept Prepares = requires(P& program, Input& input) { program.prepare(input); };
template <class P>
concept Concludes = requires(const Ending<P>& ending) {
  { some<P>().conclude(ending) } -> std::same_as<Summary>;
};
template <class P>
concept Summarizes = requires {
  { some<P>().summarize(some<typename P::Total>()) } -> std::same_as<Summary>;
};
template <class P>
concept DescribesTotal = requires {
  { some<P>().describe_total(some<typename P::Total>()) } -> std::convertible_to<std::string>;
};

template <class P>
concept MeansOptions = HasFunction<P, names::options> || Resembles<P, names::options, Options> ||
                       HasDataOf<P, names::options, std::vector<Option>>;
template <class P>
concept MeansDescribe =
    Mentions<P, names::describe, Description> || Returns<P, names::describe, Description>;
template <class P>
concept MeansPlan = Mentions<P, names::plan, Plan> || Mentions<P, names::plan, Request> ||
                    Resembles<P, names::plan, Request>;
template <class P>
concept MeansPrepare = Mentions<P, names::prepare, Input> || Resembles<P, names::prepare, Input>;
template <class P>
concept MeansConclude =
    Mentions<P, names::conclude, Summary> || Mentions<P, names::conclude, Ending<P>> ||
    Resembles<P, names::conclude, Ending<P>>;
template <class P>
concept MeansSummarize =
    Mentions<P, names::summarize, Summary> || Resembles<P, names::summarize, typename P::Total> ||
    (!HasTotal<P> && HasForm<P, names::summarize, Form::hidden> &&
     Returns<P, names::summarize, Summary, Anything>);
template <class P>
concept MeansDescribeTotal =
    Declares<P, names::describe_total> || Takes<P, names::describe_total, TotalOrAnything<P>>;

template <class P>
concept IsProgram = requires { typename P::Value; };

/// An algorithm that is no program itself would never have these called.
template <class P>
concept HasMemberOfProgram = !IsProgram<P> && Plans<P> &&
                             (MeansPrepare<P> || Mentions<P, names::conclude, Summary> ||
                              Mentions<P, names::summarize, Summary> ||
                              Declares<P, names::describe_total> || HasFunction<P, names::holds>);

template <class P>
consteval AlgorithmMistake first_algorithm_mistake() {
  using enum AlgorithmMistake;
  if constexpr (!Plans<P>) {
    if (MeansPlan<P> || (!IsProgram<P> && Declares<P, names::plan>)) return plan;
  }
  if constexpr (!HasOptions<P>) {
    if (MeansOptions<P>) return options;
  }
  if (!IsDescribed<P> && MeansDescribe<P>) return describe;
  if constexpr (IsProgram<P>) {
    if (!Prepares<P> && MeansPrepare<P>) return prepare;
    if (!Concludes<P> && MeansConclude<P>) return conclude;
    if (!Summarizes<P> && MeansSummarize<P>) return summarize;
    if (!DescribesTotal<P> && MeansDescribeTotal<P>) return describe_total;
  }
  return HasMemberOfProgram<P> ? program_member : none;
}

/// In a program of either other model, `step` is the user's own word.
template <class P>
concept MeansSteps = IsProgram<P> && !HasUpdates<P> && (mistake_in<P>() != Mistake::none) &&
                     requires(P& program, Step<P>& step) { program.step(step); };

template <class P>
consteval AlgorithmMistake first_step_mistake() {
  if (!requires(Step<P>& step) {
        { some<P>().step(step) } -> std::same_as<bool>;
      })
    return AlgorithmMistake::step;
  const bool has_foreign_member =
      ReadsEdgeColumns<P> || HasEdgeHolds<P> || HasEdgeOutput<P> || HasStart<P> || Aggregates<P>;
  return has_foreign_member ? AlgorithmMistake::beside_step : AlgorithmMistake::none;
}

/// Among the members that a program of steps has in common with the other models.
template <class P>
consteval Mistake first_mistake_beside_step() {
  if (!requires(typename P::Value value) { value = some<P>().init(some<Vertex>()); })
    return Mistake::scope_init;
  return first_check_mistake<P>() != Mistake::none ? first_check_mistake<P>()
                                                   : first_output_mistake<P>();
}

/// Stops the compilation with one sentence unless the members of its model are right.
template <class P>
consteval bool has_whole_model() {
  if constexpr (!MeansSteps<P>) {
    explain<mistake_in<P>()>();
    return mistake_in<P>() == Mistake::none;
  } else if constexpr (first_step_mistake<P>() != AlgorithmMistake::none) {
    explain<first_step_mistake<P>()>();
    return false;
  } else {
    explain<first_mistake_beside_step<P>()>();
    return first_mistake_beside_step<P>() == Mistake::none;
  }
}

/// Stops the compilation with one sentence unless `P` is a program without a mistake.
template <class P>
consteval bool is_whole_program() {
  if constexpr (!has_whole_model<P>()) {
    return false;
  } else {
    explain<first_algorithm_mistake<P>()>();
    return first_algorithm_mistake<P>() == AlgorithmMistake::none;
  }
}

/// The same for what may be an algorithm instead.
template <class P>
consteval bool is_whole_algorithm() {
  constexpr AlgorithmMistake found = first_algorithm_mistake<P>();
  if constexpr (Plans<P> || found != AlgorithmMistake::none) {
    explain<found>();
    return found == AlgorithmMistake::none;
  } else {
    return has_whole_model<P>();
  }
}

}  // namespace weft::detail
