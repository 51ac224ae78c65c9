#include <algorithm>

#include "cli/option_groups.hpp"
#include "cli/program_options.hpp"
#include "operate/log.hpp"

namespace weft {

namespace {

using Texts = std::vector<std::string>;

/// `take` gets one text, or if the flag `repeats`, one for each time that it is given.
CLI::Option* add_texts(CLI::App& app, const std::string& flag, const std::string& placeholder,
                       bool repeats, const std::function<void(const Texts&)>& take,
                       const std::string& help) {
  if (!repeats)
    return add_text(
        app, flag, placeholder, [take](const std::string& text) { take({text}); }, help);
  return app.add_option_function<Texts>(flag, take, help + ". May be repeated")
      ->type_name(placeholder)
      ->allow_extra_args(false);
}

CLI::Option* add_field(CLI::App& app, const std::string& flag, const Option& option) {
  const auto add = [&]<class Field>(Field* field) {
    if constexpr (std::is_same_v<Field, bool>) {
      return app.add_flag(flag, *field, option.help);
    } else if constexpr (std::is_arithmetic_v<Field>) {
      return add_number<Field>(app, flag, *field,
                               fmt::format("{} (default {})", option.help, *field));
    } else if constexpr (std::is_same_v<Field, std::string>) {
      return add_text(
          app, flag, "TEXT", [field](const std::string& text) { *field = text; }, option.help);
    } else {
      const auto take = [field](const Texts& names) { *field = VertexOption(names); };
      CLI::Option* added = add_texts(app, flag, "ID", option.repeats, take, option.help);
      if constexpr (std::is_same_v<Field, VertexOption>)
        added->required(!detail::Maker::slot(*field).name);
      return added;
    }
  };
  return std::visit(add, option.field);
}

std::string own_flag(const std::string& program, const std::string& flag) {
  return "--" + program + '.' + flag.substr(2);
}

/// CLI11 takes options in the order of their declaration, so this one can still feed the others.
void add_shared_flag(CLI::App& app, const Option& option, std::span<const AnyAlgorithm> programs) {
  std::vector<std::string> owners;
  std::vector<std::string> optional_in;
  bool repeats = false;
  for (const AnyAlgorithm& program : programs) {
    const std::vector<Option>& options = program.description.options;
    const auto own = std::ranges::find(options, option.flag, &Option::flag);
    if (own == options.end()) continue;
    owners.push_back(program.description.name);
    repeats |= own->repeats;
    if (std::holds_alternative<std::optional<VertexOption>*>(own->field))
      optional_in.push_back(owners.back());
  }
  const auto pass_on = [&app, owners, optional_in, flag = option.flag](const Texts& texts) {
    for (const std::string& owner : owners) {
      CLI::Option& own = *app.get_option(own_flag(owner, flag));
      if (own.count() > 0) continue;
      for (const std::string& text : texts) own.add_result(text);
      if (owners.size() > 1 && std::ranges::count(optional_in, owner) > 0)
        warn(fmt::format("{0} goes to {1} too; give it to one program as --PROGRAM.{2}", flag,
                         owner, flag.substr(2)));
    }
  };
  const std::string help = "For " + join(owners);
  if (std::holds_alternative<bool*>(option.field)) {
    app.add_flag_callback(option.flag, [pass_on] { pass_on({"true"}); }, help);
  } else {
    add_texts(app, option.flag, "VALUE", repeats, pass_on, help);
  }
}

}  // namespace

void add_program_options(CLI::App& app, Settings& settings, const AnyAlgorithm& algorithm) {
  for (const Option& option : algorithm.description.options) add_field(app, option.flag, option);
  add_engine_options(app, settings);
}

std::vector<AnyAlgorithm> programs_listed(const std::string& list,
                                          std::span<const AnyAlgorithm> algorithms) {
  std::vector<std::string_view> known;
  for (const AnyAlgorithm& algorithm : algorithms) known.emplace_back(algorithm.description.name);
  const std::vector<std::string> names = CLI::detail::split(list + ',', ',');
  std::vector<AnyAlgorithm> programs;
  for (const std::string& name : names) {
    const auto found = std::ranges::find(known, name);
    if (found == known.end()) throw InputError(not_one_of("program", name, known));
    if (std::ranges::count(names, name) > 1) throw InputError(name + " is listed twice");
    programs.push_back(algorithms[static_cast<std::size_t>(found - known.begin())]);
  }
  return programs;
}

void add_shared_options(CLI::App& app, Settings& settings, std::span<const AnyAlgorithm> programs) {
  for (const AnyAlgorithm& program : programs) {
    for (const Option& option : program.description.options) {
      if (app.get_option_no_throw(option.flag) == nullptr) add_shared_flag(app, option, programs);
    }
  }
  for (const AnyAlgorithm& program : programs) {
    const std::string& name = program.description.name;
    for (const Option& option : program.description.options)
      add_field(app, own_flag(name, option.flag), option);
    add_number<std::uint64_t>(app, own_flag(name, "--iterations"), settings.own_iterations[name],
                              "In place of --iterations");
  }
  add_engine_options(app, settings);
}

std::string describe_columns(const AnyAlgorithm& algorithm) {
  try {
    const Plan plan = plan_for(algorithm, {});
    if (held_by(plan).concludes) return "";
    std::vector<std::string> names{program_of(plan).append_edge_outputs ? "source, target"
                                                                        : "vertex"};
    for (const ColumnData& column : program_of(plan).columns) names.push_back(column.name);
    return "Its columns are " + join(names) + ".\n";
  } catch (const InputError&) {
    return "";  // It has no plan until some option is given.
  }
}

}  // namespace weft
