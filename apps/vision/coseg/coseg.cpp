#include "weft/apps/toolkit.hpp"

namespace weft {

Toolkit coseg_toolkit() { return {"coseg", "", {}, {}}; }

}  // namespace weft
