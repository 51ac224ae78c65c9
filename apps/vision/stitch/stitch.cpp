#include "weft/apps/toolkit.hpp"

namespace weft {

Toolkit stitch_toolkit() { return {"stitch", "", {}, {}}; }

}  // namespace weft
