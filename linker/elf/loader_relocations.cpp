#include "linker/elf/loader_relocations.h"

#include <vector>

namespace bc::linker::elf {
namespace {

using namespace objfile;

struct Types {
    uint32_t relative, absolute, copy, jump, indirect, tp_offset, module, tls_offset, descriptor;
};

constexpr Types x64_types = {R_X86_64_RELATIVE,  R_X86_64_64,        R_X86_64_COPY,
                             R_X86_64_JUMP_SLOT, R_X86_64_IRELATIVE, R_X86_64_TPOFF64,
                             R_X86_64_DTPMOD64,  R_X86_64_DTPOFF64,  R_X86_64_TLSDESC};
constexpr Types arm64_types = {R_AARCH64_RELATIVE,   R_AARCH64_ABS64,      R_AARCH64_COPY,
                               R_AARCH64_JUMP_SLOT,  R_AARCH64_IRELATIVE,  R_AARCH64_TLS_TPREL,
                               R_AARCH64_TLS_DTPMOD, R_AARCH64_TLS_DTPREL, R_AARCH64_TLSDESC};

// Runs twice: without a file to count, and with one to write.
class Planner {
public:
    Planner(const Image& image, const DynamicSymbols& symbols, uint8_t* table, uint8_t* slots)
        : image_(image),
          symbols_(symbols),
          types_(image.options().target.arch == Arch::x86_64 ? x64_types : arm64_types),
          kind_(image.options().kind),
          table_(table),
          slots_(slots) {
        plan_pointers();
        for (const Copy& copy : image.slots().copies()) {
            if (!copy.is_alias) add(image.address_of(copy), types_.copy, copy.global, 0);
        }
        for (const Slot& slot : image.slots().slots()) {
            if (slot.kind == Referent::jump_slot)
                add(image.address_of(slot), types_.jump, image.slots().import_in(slot), 0);
            if (is_thread_local(slot.kind)) plan_thread_local(slot);
        }
        // These run code, so all else must be in place.
        for (const Slot& slot : image.slots().slots()) {
            if (slot.kind != Referent::chosen_slot) continue;
            add(image.address_of(slot), types_.indirect, nullptr, image.definition_of(slot.symbol));
        }
    }

    size_t count() const { return count_; }
    size_t relative_count() const { return relative_count_; }

private:
    void add(uint64_t place, uint32_t type, const Global* global, uint64_t addend) {
        if (table_) {
            const uint64_t symbol = global ? symbols_.index_of(*global) : 0;
            store(table_ + count_ * sizeof(Elf64_Rela),
                  Elf64_Rela{place, ELF64_R_INFO(symbol, type), static_cast<int64_t>(addend)});
        }
        ++count_;
    }

    void fill(const Slot& slot, unsigned word, uint64_t value) {
        if (slots_) store(slots_ + slot.offset + word * sizeof value, value);
    }

    // A library looks up its own exported variables too, since the program may have copied them.
    const Global* looked_up(SymbolRef symbol) const {
        const Global* global = image_.program().global(symbol);
        const bool copyable = kind_ == OutputKind::shared_library && global && global->exported &&
                              image_.program().symbol(global->symbol).kind == SymbolKind::data;
        return copyable ? global : image_.program().imported(symbol);
    }

    void plan_pointers() {
        struct Lookup {
            uint64_t place;
            const Global* global;
            int32_t addend;
        };
        std::vector<Lookup> lookups;
        const bool movable = is_position_independent(image_);
        image_.for_each_pointer([&](uint64_t place, SymbolRef symbol, int32_t addend) {
            if (const Global* global = looked_up(symbol)) {
                lookups.push_back({place, global, addend});
            } else if (movable && image_.moves(symbol)) {
                add(place, types_.relative, nullptr, image_.address_of(symbol) + addend);
            }
        });
        relative_count_ = count_;
        for (const Lookup& each : lookups)
            add(each.place, types_.absolute, each.global, each.addend);
    }

    void plan_thread_local(const Slot& slot) {
        const uint64_t place = image_.address_of(slot);
        const bool in_library = kind_ == OutputKind::shared_library;
        const Global* import = image_.program().imported(slot.symbol);
        const uint64_t offset = import ? 0 : image_.value_of(Referent::tls_offset, slot.symbol);
        const uint64_t tp_offset = image_.value_of(Referent::tp_offset, slot.symbol);
        if (slot.kind == Referent::tls_descriptor_slot && in_library) {
            add(place, types_.descriptor, import, offset);
        } else if (slot.kind == Referent::tls_descriptor_slot ||
                   slot.kind == Referent::tp_offset_slot) {
            if (import || in_library) add(place, types_.tp_offset, import, offset);
            fill(slot, 0, import || in_library ? 0 : tp_offset);
        } else {
            const uint64_t skipped = slot.kind == Referent::tls_module_slot ? offset : 0;
            const bool is_static = kind_ == OutputKind::static_executable;
            if (!is_static) add(place, types_.module, import, 0);
            if (import) add(place + 8, types_.tls_offset, import, 0);
            fill(slot, 1, (is_static ? tp_offset : offset) - skipped);
        }
    }

    const Image& image_;
    const DynamicSymbols& symbols_;
    const Types& types_;
    OutputKind kind_;
    uint8_t* table_;
    uint8_t* slots_;
    size_t count_ = 0;
    size_t relative_count_ = 0;
};

}  // namespace

bool is_position_independent(const Image& image) {
    return image.options().kind != OutputKind::static_executable &&
           !image.slots().needs_fixed_address();
}

size_t count_loader_relocations(const Image& image, const DynamicSymbols& symbols) {
    return Planner(image, symbols, nullptr, nullptr).count();
}

size_t write_loader_relocations(const Image& image, const DynamicSymbols& symbols,
                                std::span<uint8_t> file, uint64_t table_offset) {
    uint8_t* slots = file.data() + image.layout()[Region::slots].file_offset;
    return Planner(image, symbols, file.data() + table_offset, slots).relative_count();
}

}  // namespace bc::linker::elf
