// The one model of a relocatable object: sections, symbols and relocations. The back ends build it,
// the readers turn ELF, COFF and Mach-O files into it, and the linker and the writers consume it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "objfile/relocation.h"
#include "support/arena.h"
#include "support/id.h"
#include "support/target.h"

namespace bc::objfile {

using SectionId = Id<struct SectionTag>;

enum class SectionKind : uint8_t {
    code,
    constants,  // Never written by the program. May hold addresses, which the loader fills in.
    data,
    zeros,
    thread_data,  // The initial value of each thread's copy.
    thread_zeros,
    constructors,    // Addresses of functions to call before `main`.
    destructors,     // Addresses of functions to call at exit.
    call_frames,     // DWARF call frame information: whole CIEs and FDEs, with no terminator.
    function_table,  // Windows' .pdata. The unwind codes that it points at are constants.
    debug,           // Not loaded. Sections of one name (".debug_info") are joined.
};

constexpr bool is_zero_filled(SectionKind kind) {
    return kind == SectionKind::zeros || kind == SectionKind::thread_zeros;
}

constexpr bool is_thread_local(SectionKind kind) {
    return kind == SectionKind::thread_data || kind == SectionKind::thread_zeros;
}

// An object may have any number of sections of a kind, and they are laid out in order. The linker
// copies and relocates sections in parallel, so a large program is best left in several pieces.
struct Section {
    SectionKind kind = SectionKind::code;
    uint32_t alignment = 1;
    std::string_view name{};  // Empty for the usual name of its kind.
    std::vector<uint8_t> bytes{};
    uint64_t zero_size = 0;  // The size of a zero-filled section, which has no bytes.
    std::vector<Relocation> relocations{};  // In any order.
    std::string_view group{};  // Of the objects that have a group (COMDAT), only the first is used.

    uint64_t size() const { return is_zero_filled(kind) ? zero_size : bytes.size(); }
};

enum class Binding : uint8_t {
    internal,  // Seen only in its object. Its name is for debuggers, and may be empty or repeated.
    global,    // Joined by name with those of other objects. Undefined symbols have this binding.
    exported,  // Global, and also seen from outside the executable or the shared library.
};

enum class SymbolKind : uint8_t {
    unknown,
    function,
    data,
    thread_data,
    indirect_function,  // Calling it once at start-up gives the real address.
    absolute,           // In no section: `offset` is its value.
    common,             // In no section: `size` zero bytes aligned to `offset`, unless defined.
};

// Names are as C spells them, without Mach-O's leading underscore. An undefined symbol that no
// relocation uses is ignored.
struct Symbol {
    std::string_view name{};
    SectionId section{};
    uint32_t size = 0;
    uint64_t offset = 0;
    Binding binding = Binding::global;
    SymbolKind kind = SymbolKind::unknown;
    bool weak = false;  // A definition that yields to another, or a reference that may be null.

    bool is_defined() const {
        return section || kind == SymbolKind::absolute || kind == SymbolKind::common;
    }
};

struct Object {
    std::string name;  // For messages.
    Target target;
    IdVector<SectionId, Section> sections;
    IdVector<SymbolId, Symbol> symbols;
    Arena storage;  // For names that nothing else keeps alive.
};

// The alignment that a section gets when it follows another of its kind. DWARF allows no gaps.
uint32_t packing_of(const Section& section);

// Whether only an assembler would know the symbol: it has no name that a programmer gave.
inline bool is_label(const Symbol& symbol) {
    return symbol.name.empty() || symbol.name.front() == '.';
}

// Whether the loader has to write to the section.
bool holds_addresses(const Section& section);

// For each symbol, whether a relocation names it.
std::vector<bool> used_symbols(const Object& object);

}  // namespace bc::objfile
