// Turns a module of IR into an object, with the back end of the chosen target.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ir/graph/module.h"
#include "objfile/object.h"
#include "support/target.h"
#include "support/thread_pool.h"

namespace bc::driver {

enum class Optimization : uint8_t { debug, release_fast, release_small, release_with_debug_info };

enum class Cpu : uint8_t { baseline, x86_64_v3 };

// Reads the value of `--cpu`. Gives nothing for a name that the target does not have.
std::optional<Cpu> parse_cpu(std::string_view name, Target target);

// From this offset in a function on, the code comes from this line. Line 0 marks its end.
struct LineMark {
    ir::SymbolId function;
    uint32_t offset;
    uint32_t line;
};

struct CodegenOptions {
    Target target;
    Optimization optimization = Optimization::debug;
    Cpu cpu = Cpu::baseline;
    bool verify = false;  // Check the IR after every pass, and the register allocator's work.
    bool shared_library = false;
    bool debug_info = false;  // DWARF.
    bool code_map = false;    // For backtraces at run time; see code_map.h.
    // If set, these receive the text of the final IR and of the machine code.
    std::string* ir_text = nullptr;
    std::string* assembly_text = nullptr;
    std::vector<LineMark>* lines = nullptr;  // Only for a pool of one thread.
};

// Symbol i of the object is symbol i of the module. The code is position independent: it calls
// imported functions through the PLT and takes imported addresses from the GOT. The bytes do not
// depend on the number of threads.
objfile::Object generate_code(const ir::Module& module, const ir::FunctionSource& source,
                              const CodegenOptions& options, ThreadPool& pool);

}  // namespace bc::driver
