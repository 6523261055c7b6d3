// Symbol resolution: which objects make up the program, and what each global name means.
#pragma once

#include <tsl/robin_map.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "linker/linker.h"
#include "objfile/library.h"

namespace bc::linker {

class Inputs;

using UnitId = Id<struct UnitTag>;
using GlobalId = Id<struct GlobalTag>;

struct SymbolRef {
    UnitId unit;
    objfile::SymbolId symbol;
};

// An object in the program.
struct Unit {
    const objfile::Object* object;
    IdVector<objfile::SymbolId, GlobalId> globals;  // None for internal and unused symbols.
    std::vector<bool> discarded;                    // For each section: another unit had its group.
};

enum class Origin : uint8_t {
    absent,  // Only weak references ask for it, and get null.
    defined,
    imported,
    provided,  // By the linker, as `_end` is.
};

struct Global {
    std::string_view name;
    SymbolRef symbol;  // The definition, or else the first reference.
    Origin origin = Origin::absent;
    bool required = false;  // Some reference is not weak.
    bool exported = false;
    uint32_t common_alignment = 1;  // The largest that a common definition asks for.
    objfile::Import import{};
    const objfile::SharedLibrary* library = nullptr;
};

class Program {
public:
    // `own` are the compiler's objects. Throws an Error for undefined and duplicate symbols.
    Program(std::span<const objfile::Object* const> own, Inputs& inputs);

    const Options& options() const { return options_; }
    const IdVector<UnitId, Unit>& units() const { return units_; }
    const IdVector<GlobalId, Global>& globals() const { return globals_; }

    // The shared libraries to load with it, each once, as the loader knows them.
    const std::vector<std::string_view>& libraries() const { return libraries_; }

    const objfile::Symbol& symbol(SymbolRef ref) const {
        return units_[ref.unit].object->symbols[ref.symbol];
    }
    // Null unless this very symbol is defined in one.
    const objfile::Section* section_of(SymbolRef ref) const {
        const objfile::SectionId id = symbol(ref).section;
        return id ? &units_[ref.unit].object->sections[id] : nullptr;
    }
    // Null for an internal symbol.
    const Global* global(SymbolRef ref) const {
        const GlobalId id = units_[ref.unit].globals[ref.symbol];
        return id ? &globals_[id] : nullptr;
    }
    // Null unless it comes from a shared library.
    const Global* imported(SymbolRef ref) const {
        const Global* found = global(ref);
        return found && found->origin == Origin::imported ? found : nullptr;
    }
    const Global* find(std::string_view name) const;

    // The same for all references to one thing.
    SymbolRef meaning(SymbolRef ref) const {
        const Global* found = global(ref);
        return found ? found->symbol : ref;
    }

    // For messages: "'main' in part.o".
    std::string describe_place(UnitId unit, const objfile::Section& section, uint64_t offset) const;

private:
    friend class Resolver;

    const Options& options_;
    IdVector<UnitId, Unit> units_;
    IdVector<GlobalId, Global> globals_;
    tsl::robin_map<std::string_view, GlobalId> names_;
    std::vector<std::string_view> libraries_;
    objfile::Object commons_;
};

}  // namespace bc::linker
