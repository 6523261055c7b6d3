#include "driver/object_data.h"

#include <algorithm>
#include <array>

#include "support/bits.h"
#include "support/error.h"

namespace bc::driver {
namespace {

using objfile::SectionKind;

class DataWriter {
public:
    DataWriter(objfile::Object& object, const ir::Module& module)
        : object_(object), module_(module) {}

    void add(const ir::Data& data) {
        const objfile::SymbolId symbol(data.symbol.index());
        if (data.storage == ir::Storage::thread_local_variable && module_.thread_local_lookup) {
            return add_descriptor(symbol, data);
        }
        define(symbol, section_kind(data), data);
    }

private:
    static SectionKind section_kind(const ir::Data& data) {
        if (data.storage == ir::Storage::constant) return SectionKind::constants;
        const bool is_zero =
            data.addresses.empty() && std::all_of(data.bytes.begin(), data.bytes.end(),
                                                  [](uint8_t byte) { return byte == 0; });
        if (data.storage == ir::Storage::variable) {
            return is_zero ? SectionKind::zeros : SectionKind::data;
        }
        return is_zero ? SectionKind::thread_zeros : SectionKind::thread_data;
    }

    // Constants that hold addresses are written by the loader, so they are kept apart from those
    // that can stay in the file.
    objfile::SectionId section_for(SectionKind kind, bool has_addresses) {
        const bool is_relocated = kind == SectionKind::constants && has_addresses;
        objfile::SectionId& id =
            is_relocated ? relocated_ : sections_.at(static_cast<size_t>(kind));
        if (!id) id = object_.sections.add({.kind = kind});
        return id;
    }

    void define(objfile::SymbolId id, SectionKind kind, const ir::Data& data) {
        objfile::Symbol& symbol = object_.symbols[id];
        symbol.section = section_for(kind, !data.addresses.empty());
        objfile::Section& section = object_.sections[symbol.section];
        section.alignment = std::max(section.alignment, data.alignment);
        symbol.offset = align_up(section.size(), data.alignment);
        symbol.size = static_cast<uint32_t>(data.size);
        if (data.size > INT32_MAX || symbol.offset + data.size > INT32_MAX) {
            throw Error("The program's global data takes more than 2 GiB.");
        }
        if (is_zero_filled(kind)) {
            section.zero_size = symbol.offset + data.size;
            return;
        }
        section.bytes.resize(symbol.offset + data.size);
        std::copy(data.bytes.begin(), data.bytes.end(), section.bytes.data() + symbol.offset);
        for (const ir::DataAddress& address : data.addresses) {
            if (!fits_signed(address.addend, 32)) {
                throw Error("A constant address lies more than 2 GiB from its symbol.");
            }
            section.relocations.push_back({static_cast<uint32_t>(symbol.offset + address.offset),
                                           objfile::SymbolId(address.symbol.index()),
                                           static_cast<int32_t>(address.addend)});
        }
    }

    // A ThreadLocalDescriptor of support/host_symbols.h.
    void add_descriptor(objfile::SymbolId symbol, const ir::Data& data) {
        const std::array<uint64_t, 2> fields = {data.size, data.alignment};
        ir::Data descriptor{.size = 24, .alignment = 8};
        descriptor.bytes = {reinterpret_cast<const uint8_t*>(fields.data()), sizeof fields};
        ir::DataAddress initial_bytes{.offset = sizeof fields};
        if (section_kind(data) == SectionKind::thread_data) {
            const objfile::SymbolId initial = object_.symbols.add(
                {.binding = objfile::Binding::internal, .kind = objfile::SymbolKind::data});
            define(initial, SectionKind::constants, data);
            initial_bytes.symbol = ir::SymbolId(initial.index());
            descriptor.addresses = {&initial_bytes, 1};
        }
        define(symbol, SectionKind::constants, descriptor);
    }

    objfile::Object& object_;
    const ir::Module& module_;
    std::array<objfile::SectionId, static_cast<size_t>(SectionKind::thread_zeros) + 1> sections_;
    objfile::SectionId relocated_;
};

objfile::SymbolKind object_kind(ir::SymbolKind kind, const ir::Module& module) {
    if (kind == ir::SymbolKind::function) return objfile::SymbolKind::function;
    const bool is_data = kind == ir::SymbolKind::data || module.thread_local_lookup;
    return is_data ? objfile::SymbolKind::data : objfile::SymbolKind::thread_data;
}

}  // namespace

void add_symbols(objfile::Object& object, const ir::Module& module) {
    using objfile::Binding;
    constexpr std::array bindings = {Binding::internal, Binding::exported, Binding::global};
    object.symbols.reserve(module.symbols.size());
    for (const ir::Symbol& symbol : module.symbols) {
        object.symbols.add({.name = symbol.name,
                            .binding = bindings[static_cast<size_t>(symbol.linkage)],
                            .kind = object_kind(symbol.kind, module)});
    }
}

void add_data(objfile::Object& object, const ir::Module& module, const std::vector<bool>& is_kept) {
    DataWriter writer(object, module);
    for (const ir::Data& data : module.data) {
        if (is_kept.empty() || is_kept[data.symbol.index()]) writer.add(data);
    }
}

void name_thread_local_helper(objfile::Object& object) {
    using enum objfile::RelocationKind;
    const bool on_windows = object.target.system == System::windows;
    const objfile::SymbolId helper =
        object.symbols.add({.name = on_windows ? "_tls_index" : "__tls_get_addr"});
    for (objfile::Section& section : object.sections) {
        for (objfile::Relocation& relocation : section.relocations) {
            if (relocation.kind != (on_windows ? relative32 : x64_call)) continue;
            const objfile::Symbol& symbol = object.symbols[relocation.symbol];
            if (symbol.kind != objfile::SymbolKind::thread_data) continue;
            if (on_windows && !symbol.is_defined()) {
                throw Error("Windows cannot import the thread-local variable '" +
                            std::string(symbol.name) + "'.");
            }
            relocation.symbol = helper;
        }
    }
}

}  // namespace bc::driver
