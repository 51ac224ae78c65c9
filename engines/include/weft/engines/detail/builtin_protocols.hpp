#pragma once

#include "weft/engines/extensions.hpp"

namespace weft::protocol::detail {

AnyProtocol locking();
AnyProtocol optimistic();
AnyProtocol bounded();

}  // namespace weft::protocol::detail
