// The compiler's objects and those that the user names are always linked. Each name that they leave
// undefined is then sought in the inputs, and an archive's member that answers may leave more. What
// is still open at the end is provided by the linker, assumed to be in a library, or an error.
#include "linker/program.h"

#include <fmt/core.h>
#include <tsl/robin_set.h>

#include <algorithm>
#include <utility>

#include "linker/inputs.h"
#include "linker/platform.h"
#include "support/bits.h"
#include "support/error.h"

namespace bc::linker {

using namespace objfile;

namespace {

// Of several definitions the strongest wins, and of equals the first.
enum class Strength : uint8_t { weak, common, strong };

Strength strength_of(const Symbol& symbol) {
    if (symbol.kind == SymbolKind::common) return Strength::common;
    return symbol.weak ? Strength::weak : Strength::strong;
}

std::string name_of(const Object& object) {
    return object.name.empty() ? "the program" : object.name;
}

}  // namespace

// Fills a Program in.
class Resolver {
public:
    Resolver(Program& program, Inputs& inputs)
        : program_(program), inputs_(inputs), platform_(platform_of(inputs.options().target)) {}

    void resolve(std::span<const Object* const> own) {
        for (const Object* object : own) add(*object);
        mentioned_.clear();  // The compiler names every #extern, used or not.
        for (const Object* object : inputs_.objects()) add(*object);
        for (const SharedLibrary* library : inputs_.always_loaded()) {
            for (const std::string_view name : library->requirements()) mentioned_.push_back(name);
        }
        while (next_pending_ < pending_.size() || !mentioned_.empty()) {
            while (next_pending_ < pending_.size()) search(pending_[next_pending_++]);
            for (const std::string_view name : std::exchange(mentioned_, {})) bring_in(name);
        }
        allocate_commons();
        for (Global& global : program_.globals_) settle(global);
        report_problems();
        mark_exports(own.size());
        list_libraries();
    }

private:
    void add(const Object& object) {
        const UnitId id = program_.units_.add({&object, {}, {}});
        Unit& unit = program_.units_[id];
        added_.push_back(&object);
        for (const Section& section : object.sections) {
            unit.discarded.push_back(!section.group.empty() &&
                                     groups_.emplace(section.group, id).first->second != id);
        }
        unit.globals.resize(object.symbols.size());
        const std::vector<bool> used = used_symbols(object);
        for (const SymbolId symbol_id : object.symbols.ids()) {
            const SymbolRef ref{id, symbol_id};
            const Symbol& symbol = object.symbols[ref.symbol];
            if (symbol.binding == Binding::internal) continue;
            const bool is_discarded = symbol.section && unit.discarded[symbol.section.index()];
            if (symbol.is_defined() && !is_discarded) {
                define(global_for(ref), ref);
            } else if (used[symbol_id.index()]) {
                refer(global_for(ref), symbol.weak);
            } else if (!symbol.is_defined() && !symbol.weak) {
                mentioned_.push_back(symbol.name);
            }
        }
    }

    // Joins the symbol with the others of its name.
    GlobalId global_for(SymbolRef ref) {
        const std::string_view name = program_.symbol(ref).name;
        GlobalId& id = program_.names_[name];
        if (!id) id = program_.globals_.add({name, ref});
        program_.units_[ref.unit].globals[ref.symbol] = id;
        return id;
    }

    void refer(GlobalId id, bool weak) {
        Global& global = program_.globals_[id];
        if (global.origin == Origin::absent && !global.required) pending_.push_back(id);
        if (!weak) global.required = true;
    }

    void define(GlobalId id, SymbolRef ref) {
        Global& global = program_.globals_[id];
        if (const Symbol& symbol = program_.symbol(ref); symbol.kind == SymbolKind::common) {
            global.common_alignment =
                std::max(global.common_alignment, static_cast<uint32_t>(symbol.offset));
        }
        if (global.origin == Origin::defined && !replaces(ref, global.symbol)) return;
        global.origin = Origin::defined;
        global.symbol = ref;
    }

    bool replaces(SymbolRef later, SymbolRef earlier) {
        const Symbol& symbol = program_.symbol(later);
        const Symbol& rival = program_.symbol(earlier);
        const Strength strength = strength_of(symbol);
        if (strength != strength_of(rival)) return strength > strength_of(rival);
        if (strength == Strength::strong) {
            problems_.push_back(fmt::format("Duplicate symbol '{}', defined in {} and in {}.",
                                            symbol.name,
                                            name_of(*program_.units_[earlier.unit].object),
                                            name_of(*program_.units_[later.unit].object)));
        }
        return strength == Strength::common && symbol.size > rival.size;
    }

    // A weak reference takes nothing out of an archive.
    void search(GlobalId id) {
        Global& global = program_.globals_[id];
        if (global.origin != Origin::absent || platform_.provides(global.name, program_)) return;
        const Offer offer = inputs_.find(global.name);
        if (offer.import) {
            global.origin = Origin::imported;
            global.import = *offer.import;
            global.library = offer.library;
        } else if (global.required) {
            add_once(offer.object);
        }
    }

    // An object may name a symbol without using it, to have its member linked. glibc does.
    void bring_in(std::string_view name) {
        const Global* known = program_.find(name);
        if ((known && known->origin != Origin::absent) || platform_.provides(name, program_))
            return;
        add_once(inputs_.find(name).object);
    }

    void add_once(const Object* object) {
        if (object && std::ranges::find(added_, object) == added_.end()) add(*object);
    }

    void allocate_commons() {
        Object& commons = program_.commons_;
        Section zeros{.kind = SectionKind::zeros};
        for (const Global& global : program_.globals_) {
            Symbol symbol = program_.symbol(global.symbol);
            if (symbol.kind != SymbolKind::common) continue;
            zeros.alignment = std::max(zeros.alignment, global.common_alignment);
            symbol.offset = align_up(zeros.zero_size, global.common_alignment);
            symbol.section = SectionId(0);
            symbol.kind = SymbolKind::data;
            symbol.weak = false;
            zeros.zero_size = symbol.offset + symbol.size;
            commons.symbols.add(symbol);
        }
        if (commons.symbols.empty()) return;
        commons.sections.add(std::move(zeros));
        add(commons);
    }

    void settle(Global& global) {
        if (global.origin != Origin::absent) return;
        // Other loaders than Windows' give null for a weak import that they cannot find.
        const bool may_import =
            global.required || program_.options_.target.system != System::windows;
        if (platform_.provides(global.name, program_)) {
            global.origin = Origin::provided;
        } else if (may_import && inputs_.assumption()) {
            global.origin = Origin::imported;
            global.import = inputs_.assumption()(global.name);
        } else if (global.required) {
            problems_.push_back(problems_.size() < most_problems ? describe_undefined(global) : "");
        }
    }

    std::string describe_undefined(const Global& global) const {
        std::vector<std::string> users;
        for (const UnitId unit : program_.units_.ids()) {
            for (const Section& section : program_.units_[unit].object->sections) {
                for (const Relocation& relocation : section.relocations) {
                    if (users.size() > most_users) break;
                    if (program_.global({unit, relocation.symbol}) != &global) continue;
                    std::string user = program_.describe_place(unit, section, relocation.offset);
                    if (std::ranges::find(users, user) == users.end())
                        users.push_back(std::move(user));
                }
            }
        }
        if (users.size() > most_users) users.back() = "others";
        std::string text =
            fmt::format("Undefined symbol '{}', used by {}", global.name, users.at(0));
        for (size_t index = 1; index < users.size(); ++index) {
            text += (index + 1 == users.size() ? " and " : ", ") + users[index];
        }
        return text + '.';
    }

    void report_problems() const {
        if (problems_.empty()) return;
        std::string text = problems_.front();
        for (size_t index = 1; index < std::min(problems_.size(), most_problems); ++index) {
            text += '\n' + problems_[index];
        }
        if (problems_.size() > most_problems) {
            text += fmt::format("\nAnd {} more.", problems_.size() - most_problems);
        }
        throw Error(text);
    }

    // An executable exports what the compiler marked, what its libraries ask for, and what it
    // replaces in them, as an allocator does `malloc`.
    void mark_exports(size_t own_count) {
        const Options& options = program_.options_;
        if (options.kind == OutputKind::static_executable) return;
        const bool everything =
            options.export_everything || options.kind == OutputKind::shared_library;
        tsl::robin_set<std::string_view> wanted;
        for (const SharedLibrary* library : inputs_.always_loaded()) {
            for (const std::string_view name : library->references()) wanted.insert(name);
        }
        for (Global& global : program_.globals_) {
            if (!can_export(global)) continue;
            const auto has_it = [&](const SharedLibrary* library) {
                return library->find(global.name).has_value();
            };
            global.exported = everything || global.symbol.unit.index() < own_count ||
                              wanted.contains(global.name) ||
                              std::ranges::any_of(inputs_.shared_libraries(), has_it);
        }
    }

    bool can_export(const Global& global) const {
        if (global.origin != Origin::defined) return false;
        const Section* section = program_.section_of(global.symbol);
        return program_.symbol(global.symbol).binding == Binding::exported && section &&
               section->kind != SectionKind::debug;
    }

    void list_libraries() {
        std::vector<std::string_view>& libraries = program_.libraries_;
        const auto note = [&](std::string_view name) {
            if (!name.empty() && std::ranges::find(libraries, name) == libraries.end()) {
                libraries.push_back(name);
            }
        };
        for (const SharedLibrary* library : inputs_.always_loaded()) note(library->name());
        for (const Global& global : program_.globals_) {
            if (global.origin == Origin::imported) note(global.import.library);
        }
    }

    static constexpr size_t most_problems = 20;
    static constexpr size_t most_users = 3;

    Program& program_;
    Inputs& inputs_;
    const Platform& platform_;
    tsl::robin_map<std::string_view, UnitId> groups_;
    std::vector<const Object*> added_;
    std::vector<GlobalId> pending_;
    size_t next_pending_ = 0;
    std::vector<std::string_view> mentioned_;  // By C objects in no relocation, or by libraries.
    std::vector<std::string> problems_;
};

Program::Program(std::span<const Object* const> own, Inputs& inputs) : options_(inputs.options()) {
    Resolver(*this, inputs).resolve(own);
}

const Global* Program::find(std::string_view name) const {
    const auto found = names_.find(name);
    return found == names_.end() ? nullptr : &globals_[found->second];
}

std::string Program::describe_place(UnitId unit, const Section& section, uint64_t offset) const {
    const Object& object = *units_[unit].object;
    const Symbol* nearest = nullptr;
    for (const Symbol& symbol : object.symbols) {
        if (!symbol.section || &object.sections[symbol.section] != &section) continue;
        if (is_label(symbol) || symbol.name.front() == '$')
            continue;  // AArch64 marks code by "$x".
        if (symbol.offset <= offset && (!nearest || symbol.offset >= nearest->offset))
            nearest = &symbol;
    }
    return nearest ? fmt::format("'{}' in {}", nearest->name, name_of(object)) : name_of(object);
}

}  // namespace bc::linker
