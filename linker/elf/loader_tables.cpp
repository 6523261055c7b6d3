#include "linker/elf/loader_tables.h"

#include <string>

#include "linker/elf/glibc.h"
#include "linker/elf/loader_relocations.h"
#include "support/files.h"

namespace bc::linker::elf {

LoaderTables::LoaderTables(Image& image) : image_(image), symbols_(image) {
    const Options& options = image.options();
    if (options.kind == OutputKind::executable) {
        interpreter_ = add(".interp", 1, loader_path(options.target.arch).size() + 1);
    }
    relocations_ =
        add(".rela.dyn", 8, count_loader_relocations(image, symbols_) * sizeof(Elf64_Rela));
    if (options.kind == OutputKind::static_executable) return;

    name_libraries();
    string_bytes_ = symbols_.strings().bytes();
    table_ = add(".dynsym", 8, symbols_.count() * sizeof(Elf64_Sym));
    hash_ = add(".gnu.hash", 8, symbols_.hash_table().size());
    versions_ = add(".gnu.version", 2, symbols_.versions().size());
    needs_ = add(".gnu.version_r", 4, symbols_.version_needs().size());
    strings_ = add(".dynstr", 1, string_bytes_.size());
    dynamic_ = &image.layout().named(Region::relocated_constants, ".dynamic");
    dynamic_->extend(entries(0).size() * sizeof(Elf64_Dyn), 8);
}

OutputSection* LoaderTables::add(std::string_view name, uint32_t alignment, uint64_t size) {
    OutputSection& section = image_.layout().named(Region::loader_tables, name);
    section.extend(size, alignment);
    return &section;
}

void LoaderTables::name_libraries() {
    const Options& options = image_.options();
    const auto add_name = [&](int64_t tag, std::string_view name) {
        names_.push_back({tag, {symbols_.strings().put_string(name)}});
    };
    for (const std::string_view library : image_.program().libraries())
        add_name(DT_NEEDED, library);
    if (options.kind == OutputKind::shared_library) {
        add_name(DT_SONAME,
                 options.soname.empty() ? file_name_of(options.output_path) : options.soname);
    }
    std::string run_path;
    for (const std::string& path : options.run_paths)
        run_path += (run_path.empty() ? "" : ":") + path;
    if (!run_path.empty()) add_name(DT_RUNPATH, run_path);
}

std::vector<Elf64_Dyn> LoaderTables::entries(size_t relative_count) const {
    std::vector<Elf64_Dyn> list = names_;
    const auto add_entry = [&](int64_t tag, uint64_t value) { list.push_back({tag, {value}}); };
    const auto add_array = [&](int64_t tag, int64_t size_tag, const OutputSection& section) {
        if (section.size == 0) return;
        add_entry(tag, section.address);
        add_entry(size_tag, section.size);
    };
    add_array(DT_INIT_ARRAY, DT_INIT_ARRAYSZ, image_.layout()[Region::constructors]);
    add_array(DT_FINI_ARRAY, DT_FINI_ARRAYSZ, image_.layout()[Region::destructors]);
    add_array(DT_STRTAB, DT_STRSZ, *strings_);
    add_array(DT_RELA, DT_RELASZ, *relocations_);
    add_entry(DT_RELAENT, sizeof(Elf64_Rela));
    add_entry(DT_RELACOUNT, relative_count);
    add_entry(DT_SYMTAB, table_->address);
    add_entry(DT_SYMENT, sizeof(Elf64_Sym));
    add_entry(DT_GNU_HASH, hash_->address);
    if (needs_->size != 0) {
        add_entry(DT_VERSYM, versions_->address);
        add_entry(DT_VERNEED, needs_->address);
        add_entry(DT_VERNEEDNUM, symbols_.versioned_library_count());
    }
    uint64_t flags = DF_1_NOW;
    if (image_.options().kind == OutputKind::executable) {
        add_entry(DT_DEBUG, 0);
        if (is_position_independent(image_)) flags |= DF_1_PIE;
    } else if (image_.program().find("__cxa_atexit")) {
        flags |= DF_1_NODELETE;  // Its exit handlers must still be there at exit.
    }
    add_entry(DT_FLAGS, DF_BIND_NOW);
    add_entry(DT_FLAGS_1, flags);
    add_entry(DT_NULL, 0);
    return list;
}

void LoaderTables::describe(const OutputSection& section, Elf64_Shdr& header) const {
    const auto set = [&](const OutputSection* which, uint32_t type, const OutputSection* link,
                         uint32_t info, uint64_t entry_size) {
        if (which != &section) return;
        header.sh_type = type;
        header.sh_link = link ? link->number : 0;
        header.sh_info = info;
        header.sh_entsize = entry_size;
    };
    set(table_, SHT_DYNSYM, strings_, 1, sizeof(Elf64_Sym));
    set(hash_, SHT_GNU_HASH, table_, 0, 0);
    set(versions_, SHT_GNU_versym, table_, 0, sizeof(Elf64_Versym));
    set(needs_, SHT_GNU_verneed, strings_, symbols_.versioned_library_count(), 0);
    set(strings_, SHT_STRTAB, nullptr, 0, 0);
    set(relocations_, SHT_RELA, table_, 0, sizeof(Elf64_Rela));
    set(dynamic_, SHT_DYNAMIC, strings_, 0, sizeof(Elf64_Dyn));
}

void LoaderTables::write(std::span<uint8_t> file) const {
    const size_t relative_count =
        write_loader_relocations(image_, symbols_, file, relocations_->file_offset);
    if (!dynamic_) return;
    const auto put = [&](const OutputSection* section, const auto& values) {
        objfile::store_all(&file[section->file_offset], values);
    };
    if (interpreter_) put(interpreter_, loader_path(image_.options().target.arch));
    symbols_.write_table(&file[table_->file_offset]);
    put(hash_, symbols_.hash_table());
    put(versions_, symbols_.versions());
    put(needs_, symbols_.version_needs());
    put(strings_, string_bytes_);
    put(dynamic_, entries(relative_count));
}

}  // namespace bc::linker::elf
