// Why an engine cannot run a program as it was asked to.
#pragma once

#include "weft/apps/choice.hpp"

namespace weft {

/// What an engine gives unless the user says otherwise.
Consistency usual_consistency(const EngineType& type, const detail::AnyProgram& program);

/// Throws InputError for a combination that cannot work, and names one that does.
void refuse_unsuited(const EngineType& type, const Plan& plan, const EngineRequest& request);

}  // namespace weft
