#include "support/error.h"

namespace bc {

void internal_error(std::string_view what) {
    throw InternalError(std::string(what));
}

}  // namespace bc
