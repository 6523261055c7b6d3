#include "linker/elf/dynamic_symbols.h"

#include <algorithm>
#include <bit>

#include "objfile/elf/shared_library.h"

namespace bc::linker::elf {
namespace {

using namespace objfile;
using objfile::elf::gnu_hash;

// Versions still use ELF's first hash function.
uint32_t system_v_hash(std::string_view name) {
    uint32_t hash = 0;
    for (const char letter : name) {
        hash = (hash << 4) + static_cast<uint8_t>(letter);
        hash = (hash ^ (hash >> 24 & 0xf0)) & 0x0fff'ffff;
    }
    return hash;
}

}  // namespace

Elf64_Sym defined_symbol(const Image& image, SymbolRef symbol, const OutputSection& section) {
    Symbol definition = image.program().symbol(symbol);
    const bool per_thread = section.is_thread_local();
    if (per_thread) definition.kind = SymbolKind::thread_data;
    Elf64_Sym entry = objfile::elf::make_symbol(definition);
    entry.st_shndx = section.number;
    entry.st_value =
        per_thread ? image.value_of(Referent::tls_offset, symbol) : image.definition_of(symbol);
    return entry;
}

DynamicSymbols::DynamicSymbols(const Image& image) : image_(image) {
    collect();
    make_hash_table();
    strings_.put_string("");
    uint32_t index = 0;
    for (Entry& entry : entries_) {
        entry.name = strings_.put_string(entry.import.name);
        indices_[entry.import.name] = ++index;
    }
    make_versions();
}

// The library must find a copied variable under each of its names.
void DynamicSymbols::collect() {
    const auto add = [&](const Entry& entry) {
        if (indices_.emplace(entry.import.name, 0).second) entries_.push_back(entry);
    };
    for (const Copy& copy : image_.slots().copies()) {
        const Global& global = *copy.global;
        add({&global, global.import, Role::copy});
        for (const Import& alias : global.library->aliases_of(global.name))
            add({&global, alias, Role::copy});
    }
    const bool in_executable = image_.options().kind == OutputKind::executable;
    for (const Global& global : image_.program().globals()) {
        if (global.exported) add({&global, {.name = global.name}, Role::definition});
        if (global.origin != Origin::imported) continue;
        const bool has_stub = in_executable && image_.slots().stub_stands_for(global.symbol);
        add({&global, global.import, has_stub ? Role::import_with_stub : Role::import});
    }
}

// The table covers the symbols with an address, which come last, in the order of their buckets.
void DynamicSymbols::make_hash_table() {
    const auto hashed_count =
        static_cast<uint32_t>(std::ranges::count_if(entries_, &Entry::has_address));
    const uint32_t bucket_count = hashed_count / 4 + 1;
    const auto rank = [&](const Entry& entry) {
        return entry.has_address() ? 1 + gnu_hash(entry.import.name) % bucket_count : 0;
    };
    std::ranges::stable_sort(entries_, {}, rank);

    constexpr uint32_t filter_shift = 26;
    std::vector<uint64_t> filter(std::bit_ceil(hashed_count / 8 + 1));
    std::vector<uint32_t> buckets(bucket_count);
    std::vector<uint32_t> chains;
    const uint32_t first = count() - hashed_count;
    for (uint32_t index = first; index < count(); ++index) {
        const Entry& entry = entries_[index - 1];
        const uint32_t hash = gnu_hash(entry.import.name);
        uint64_t& word = filter[hash / 64 % filter.size()];
        for (const uint32_t bit : {hash, hash >> filter_shift}) word |= uint64_t{1} << bit % 64;
        if (buckets[hash % bucket_count] == 0) buckets[hash % bucket_count] = index;
        const bool last = index + 1 == count() || rank(entries_[index]) != rank(entry);
        chains.push_back(last ? hash | 1 : hash & ~1U);
    }
    hash_table_.put(objfile::elf::GnuHashHeader{
        bucket_count, first, static_cast<uint32_t>(filter.size()), filter_shift});
    hash_table_.put_all(filter);
    hash_table_.put_all(buckets);
    hash_table_.put_all(chains);
}

void DynamicSymbols::make_versions() {
    std::vector<uint16_t> numbers(count(), VER_NDX_GLOBAL);
    numbers[0] = VER_NDX_LOCAL;
    uint16_t first_number = VER_NDX_GLOBAL + 1;
    uint32_t last_need = 0;
    for (const std::string_view library : image_.program().libraries()) {
        std::vector<std::string_view> names;
        for (size_t index = 0; index < entries_.size(); ++index) {
            const Import& import = entries_[index].import;
            if (import.library != library || import.version.empty()) continue;
            const auto position = std::ranges::find(names, import.version) - names.begin();
            if (position == std::ssize(names)) names.push_back(import.version);
            numbers[index + 1] = static_cast<uint16_t>(first_number + position);
        }
        if (names.empty()) continue;
        const auto name_count = static_cast<uint16_t>(names.size());
        const uint32_t size = sizeof(Elf64_Verneed) + name_count * sizeof(Elf64_Vernaux);
        last_need = version_needs_.put(Elf64_Verneed{VER_NEED_CURRENT, name_count,
                                                     strings_.put_string(library),
                                                     sizeof(Elf64_Verneed), size});
        for (const std::string_view name : names) {
            const uint32_t next = name == names.back() ? 0 : sizeof(Elf64_Vernaux);
            version_needs_.put(Elf64_Vernaux{system_v_hash(name), 0, first_number++,
                                             strings_.put_string(name), next});
        }
        ++versioned_library_count_;
    }
    if (versioned_library_count_ == 0) return;
    version_needs_.patch(last_need + offsetof(Elf64_Verneed, vn_next), uint32_t{0});
    versions_.put_all(numbers);
}

void DynamicSymbols::write_table(uint8_t* table) const {
    for (const Entry& entry : entries_) {
        const Global& global = *entry.global;
        Elf64_Sym symbol =
            objfile::elf::make_symbol({.kind = entry.import.kind, .weak = !global.required});
        if (entry.role == Role::copy) {
            symbol.st_shndx = image_.layout()[Region::zeros].number;
            symbol.st_value = image_.address_of(global.symbol);
            symbol.st_size = entry.import.size;
        } else if (entry.role == Role::import_with_stub) {
            symbol.st_value = image_.address_of(global.symbol);
        } else if (entry.role == Role::definition) {
            symbol = defined_symbol(image_, global.symbol, *image_.section_of(global.symbol));
        }
        symbol.st_name = entry.name;
        table += sizeof symbol;
        store(table, symbol);
    }
}

}  // namespace bc::linker::elf
