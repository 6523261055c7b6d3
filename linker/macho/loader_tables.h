// Decides what goes into __LINKEDIT, and makes the descriptors of thread-local variables, which
// only dyld can complete.
#pragma once

#include <span>
#include <vector>

#include "linker/macho/fixups.h"
#include "linker/macho/segments.h"
#include "objfile/macho/builder.h"

namespace bc::linker::macho {

class LoaderTables {
public:
    // Adds the descriptors to the image's layout.
    explicit LoaderTables(Image& image);

    bool has_descriptors() const { return !variables_.empty(); }

    // Once the symbols have addresses. `segments` are all that the load commands will list.
    void make(std::span<const LoadedSegment> segments);

    // The contents of __LINKEDIT, up to the signature.
    std::span<const uint8_t> bytes() const { return bytes_.bytes(); }
    void add_commands(objfile::macho::Commands& commands) const;
    void write_descriptors(std::span<uint8_t> file) const;

private:
    Place place_of(uint64_t address) const;
    uint32_t number_of(std::string_view library) const;
    bool is_thread_local(SymbolRef symbol) const;
    // That of its descriptor, if it is thread-local.
    uint64_t outward_address(SymbolRef symbol) const;
    void fix_up(uint64_t address, SymbolRef symbol, int32_t addend);
    // These three fill the symbol table, in its order.
    void list_internal_symbols();
    std::vector<Export> list_exports();
    void list_imports();

    const Image& image_;
    OutputSection& descriptors_;
    std::vector<std::pair<UnitId, objfile::SymbolId>> variables_;  // Sorted.
    std::span<const LoadedSegment> segments_;
    std::vector<Place> rebases_;
    std::vector<Binding> bindings_;
    objfile::macho::SymbolTable symbols_;
    objfile::ByteWriter bytes_;
    objfile::macho::LoaderTablesCommand command_;
};

}  // namespace bc::linker::macho
