// The front end as the driver sees it: source files in, an IR module out, in three steps.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/compile_time_host.h"
#include "frontend/modules/link_requests.h"
#include "frontend/options.h"
#include "frontend/source/diagnostics.h"
#include "ir/graph/module.h"
#include "support/thread_pool.h"

namespace bc::frontend {

struct TestFunction {
    std::string_view name;
    Location location;
    ir::SymbolId symbol;
};

// Where the code will run. Memory has no loader to set up thread-local variables.
enum class Destination : uint8_t { file, memory };

class Frontend {
public:
    // `requests` holds the libraries that the command line names; modules add theirs.
    Frontend(Options options, LinkRequests requests, ThreadPool& pool, CompileTimeHost& host);
    ~Frontend();

    // Each step needs the one before it, and says whether there is still no error.
    bool parse();
    bool check();

    // All that the entry point, the exports and the kept tests reach. A symbol is imported only if
    // some of that uses it, apart from the few that the back ends may need.
    const ir::Module& module();

    // Lowers the functions of `module()`. Call it before compiling the module: the destination
    // changes how the module defines thread-local variables.
    const ir::FunctionSource& function_source(Destination destination);

    // In the order of `TEST_CASES`. Needs `module()`, and `Options::keeps_tests`.
    std::vector<TestFunction> tests() const;

    const Diagnostics& diagnostics() const;
    const LinkRequests& link_requests() const;
    std::vector<const SourceFile*> files() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace bc::frontend
