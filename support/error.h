// The two ways in which work outside the front end stops: a problem that the user can mend, and a
// fault of the compiler itself.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace bc {

// The message is a whole sentence for the user, without a label.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

class InternalError : public std::logic_error {
public:
    using std::logic_error::logic_error;
};

[[noreturn]] void internal_error(std::string_view what);

}  // namespace bc
