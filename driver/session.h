// Does what one command line asks for.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "driver/compilation.h"
#include "driver/settings.h"

namespace bc::driver {

// It keeps its compilations until it ends, so that a process about to exit need not free them.
class Session {
public:
    // `words` starts with the name under which the compiler was started. Returns the exit status.
    int run(std::span<const std::string> words);

private:
    int perform(const Settings& settings);
    int build(const Settings& settings);
    int run_program(const Settings& settings);
    int test(const Settings& settings);
    int run_script(const Settings& settings);

    int compile(const Settings& settings, Product product);
    int compile_again(const Settings& settings, Product product);
    const Compilation& latest() const { return *compilations_.back(); }

    std::vector<std::unique_ptr<Compilation>> compilations_;
};

}  // namespace bc::driver
