// The scopes of one function as a debugger should see them, with the code that each covers. The
// body is shown as the function itself, and a block without variables not at all.
#pragma once

#include <span>
#include <vector>

#include "objfile/dwarf/line_program.h"
#include "support/debug_info.h"

namespace bc::objfile::dwarf {

// It keeps its memory from one function to the next. Lists are linked by numbers, and end in
// `none`.
class ScopeTree {
public:
    static constexpr uint32_t none = UINT32_MAX;

    struct Scope {
        const InlinedCall* call = nullptr;  // If it holds that call's parameters.
        uint32_t first_variable = none;
        uint32_t first_child = none;
        uint32_t next_sibling = none;
        uint32_t first_range = none;  // A debugger takes its start for the entry.

        uint32_t last_range = none;
        uint32_t parent = 0;
        uint32_t shown_as = 0;  // Itself, or else the nearest around it that is shown.
        uint32_t open_since = 0;
    };
    struct Range {
        uint32_t start, end, next;
    };

    // The code ends at `end`. Scope 0 is the root.
    void build(const FunctionVariables& function, std::span<const Row> rows, uint32_t end);

    const Scope& operator[](uint32_t scope) const { return scopes_[scope]; }
    const Range& range(uint32_t number) const { return ranges_[number]; }
    uint32_t variable_after(uint32_t variable) const { return next_variables_[variable]; }

private:
    bool choose_shown(const FunctionVariables& function);
    void move(uint32_t from, uint32_t to, uint32_t offset);

    std::vector<Scope> scopes_;
    std::vector<Range> ranges_;
    std::vector<uint32_t> next_variables_;
};

}  // namespace bc::objfile::dwarf
