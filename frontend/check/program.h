// The state of one compilation that all checking shares.
//
// Function bodies are checked by several threads, yet the result must not depend on their timing.
// So a thread only speculates: it may read this state and propose additions to it, and gives up on
// a body that would change it otherwise. Such bodies are then checked again by one thread, in
// order, with exclusive access.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "frontend/check/proposals.h"
#include "frontend/options.h"
#include "frontend/program/stmt.h"
#include "frontend/program/type_table.h"
#include "frontend/source/diagnostics.h"
#include "support/word_map.h"

namespace bc::frontend {

class HostImage;
class Loader;

// Something whose checking is under way, for the report of a cycle.
struct Dependency {
    const void* subject;
    Name name;
    Location location;
};

// A variable that is given where the callee might move from its parameter. Whether it does is known
// only once all bodies have been checked.
struct Loan {
    Function* callee;
    uint32_t parameter;
    Location argument;
    Function* lender;  // Set if the variable is a parameter itself.
    uint32_t lender_parameter;
};

// What checking leaves for later.
struct Findings {
    Diagnostics warnings;
    std::vector<Function*> functions;  // The user's: checked whether or not they are used.
    std::vector<Decl*> declarations;   // Likewise.
    std::vector<const Decl*> unmentioned;
    std::vector<Loan> loans;
};

struct alignas(64) Worker {
    Worker(Interner& interner, size_t its_number)
        : number(static_cast<uint16_t>(its_number)), names(interner) {}

    uint16_t number;

    NameCache names;  // For string literals only.
    Arena arena;
    Arena scratch;  // For what does not outlive the body being checked.
    std::vector<Static*> references;
    std::array<Constant*, 1024> small_literals = {};
    Findings findings;
    Proposals proposals;
    uint32_t body_depth = 0;
    bool is_speculating = false;
};

struct Program {
    const Options& options;
    Interner& names;
    Loader& loader;
    Diagnostics& diagnostics;
    HostImage* host = nullptr;
    TypeTable types = {};

    std::vector<Dependency> in_progress = {};
    // By the generic function, its types and its constants.
    WordMap<Function> instances = {};
    // Names that were found outside the scopes: in the library's modules, or behind `std.`.
    NameMap<Decl> implicit_names = {};
    NameMap<Decl> runtime_names = {};
    NameMap<Decl> std_names = {};
    std::vector<Constant*> file_names = {};  // By unit.
    Expr* test_cases = nullptr;
    Data* is_comptime_run = nullptr;
    uint32_t type_serials = 0;
    bool has_member_lifetimes = false;  // Some struct declares `copy` or `destroy` within itself.
    bool is_settling_whens = false;
    bool is_over_limit = false;
};

}  // namespace bc::frontend
