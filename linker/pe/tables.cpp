#include "linker/pe/tables.h"

#include <algorithm>

#include "linker/pe/headers.h"
#include "objfile/coff/imports.h"
#include "support/error.h"
#include "support/files.h"

namespace bc::linker::pe {
namespace {

using namespace objfile;

struct ImportDescriptor {
    uint32_t names = 0;
    uint32_t time_stamp = 0;
    uint32_t forwarders = 0;
    uint32_t dll_name = 0;
    uint32_t slots = 0;
};

struct ImportedSlot {
    const Slot* slot;
    const Import* import;
};

// The slots of one DLL follow each other.
std::vector<std::vector<ImportedSlot>> imports_by_dll(const Image& image) {
    std::vector<std::vector<ImportedSlot>> dlls;
    for (const Slot& slot : image.slots().slots()) {
        const Global* global = image.slots().import_in(slot);
        if (!global) continue;
        if (dlls.empty() || dlls.back().back().import->library != global->import.library)
            dlls.emplace_back();
        dlls.back().push_back({&slot, &global->import});
    }
    return dlls;
}

uint32_t image_offset(const Image& image, uint64_t address) {
    return static_cast<uint32_t>(address - image.base());
}

}  // namespace

// Each slot starts out as a copy of its entry in the list of names.
std::vector<uint8_t> make_imports(const Image& image, uint32_t start, uint8_t* slots) {
    const auto dlls = imports_by_dll(image);
    if (dlls.empty()) return {};
    ByteWriter table;
    table.put_zeros((dlls.size() + 1) * sizeof(ImportDescriptor));
    uint32_t descriptor = 0;
    for (const std::vector<ImportedSlot>& imports : dlls) {
        std::vector<uint64_t> entries;
        for (const auto& [slot, import] : imports) {
            constexpr uint64_t by_ordinal = uint64_t{1} << 63;
            entries.push_back(import->name.empty() ? by_ordinal | import->ordinal
                                                   : start + table.align(2));
            table.put(uint16_t{0});  // A guess at its place among the exports.
            table.put_string(import->name);
            if (slots) store(slots + slot->offset, entries.back());
        }
        entries.push_back(0);
        table.align(8);
        table.patch(
            descriptor,
            ImportDescriptor{.names = start + table.put_all(entries),
                             .dll_name = start + table.put_string(imports[0].import->library),
                             .slots = image_offset(image, image.address_of(*imports[0].slot))});
        descriptor += sizeof(ImportDescriptor);
    }
    return table.take();
}

std::vector<uint8_t> make_exports(const Image& image, uint32_t start) {
    std::vector<const Global*> exports;
    for (const Global& global : image.program().globals()) {
        if (global.exported && global.name != "main") exports.push_back(&global);
    }
    if (exports.empty()) return {};
    if (exports.size() > UINT16_MAX) throw Error("Windows allows at most 65,535 exports.");
    std::ranges::sort(exports, {}, &Global::name);

    ByteWriter table;
    table.put(coff::ExportDirectory{});
    std::vector<uint32_t> addresses;
    std::vector<uint32_t> names;
    std::vector<uint16_t> ordinals;
    for (const Global* global : exports) {
        ordinals.push_back(static_cast<uint16_t>(addresses.size()));
        addresses.push_back(image_offset(image, image.address_of(global->symbol)));
        names.push_back(start + table.put_string(global->name));
    }
    const uint32_t dll_name = start + table.put_string(file_name_of(image.options().output_path));
    const auto count = static_cast<uint32_t>(exports.size());
    table.align(4);
    table.patch(0, coff::ExportDirectory{.dll_name = dll_name,
                                         .address_count = count,
                                         .name_count = count,
                                         .addresses = start + table.put_all(addresses),
                                         .names = start + table.put_all(names),
                                         .ordinals = start + table.put_all(ordinals)});
    return table.take();
}

// A block for each page lists the addresses in it.
std::vector<uint8_t> make_base_relocations(const Image& image) {
    std::vector<uint32_t> places;
    const OutputSection& slots = image.layout()[Region::slots];
    image.for_each_pointer([&](uint64_t place, SymbolRef symbol, int32_t) {
        const bool set_by_loader = place - slots.address < slots.size &&
                                   image.program().imported(symbol) &&
                                   !image.slots().stub_stands_for(symbol);
        if (image.moves(symbol) && !set_by_loader) places.push_back(image_offset(image, place));
    });
    std::ranges::sort(places);

    constexpr uint16_t whole_address = 10 << 12;
    ByteWriter table;
    for (size_t next = 0; next < places.size();) {
        const uint32_t page = places[next] & ~(page_size - 1);
        const uint32_t block = table.put(page);
        table.put(uint32_t{0});
        for (; next < places.size() && places[next] - page < page_size; ++next) {
            table.put(static_cast<uint16_t>(whole_address | (places[next] - page)));
        }
        table.patch(block + 4, table.align(4) - block);
    }
    return table.take();
}

}  // namespace bc::linker::pe
