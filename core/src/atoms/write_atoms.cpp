#include "weft/core/atoms.hpp"

namespace weft {

AtomFacts write_atoms(Messenger&, const LoadOptions&, const AtomOptions& options) {
  throw InputError(options.folder + ": this build cannot write atoms");
}

}  // namespace weft
