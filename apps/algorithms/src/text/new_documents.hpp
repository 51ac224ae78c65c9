#pragma once

#include "weft/algorithms/text.hpp"

namespace weft::algorithms {

/// For `lda --model`.
Plan plan_new_documents(const Lda& settings, const Request& request);

}  // namespace weft::algorithms
