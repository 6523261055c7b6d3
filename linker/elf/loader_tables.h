// The sections that the loader reads, and the .dynamic section that lists them. A static executable
// has only relocations, which choose its indirect functions.
#pragma once

#include <elf.h>

#include <span>
#include <vector>

#include "linker/elf/dynamic_symbols.h"
#include "linker/image.h"

namespace bc::linker::elf {

class LoaderTables {
public:
    // Adds the sections to the image's layout.
    explicit LoaderTables(Image& image);

    // Sets the type and the links in the header of a section, if it is one of these.
    void describe(const OutputSection& section, Elf64_Shdr& header) const;
    void write(std::span<uint8_t> file) const;

private:
    OutputSection* add(std::string_view name, uint32_t alignment, uint64_t size);
    void name_libraries();
    std::vector<Elf64_Dyn> entries(size_t relative_count) const;

    Image& image_;
    DynamicSymbols symbols_;
    std::vector<Elf64_Dyn> names_;
    OutputSection* interpreter_ = nullptr;
    OutputSection* table_ = nullptr;
    OutputSection* hash_ = nullptr;
    OutputSection* versions_ = nullptr;
    OutputSection* needs_ = nullptr;
    OutputSection* strings_ = nullptr;
    OutputSection* relocations_ = nullptr;
    OutputSection* dynamic_ = nullptr;
    std::span<const uint8_t> string_bytes_;
};

}  // namespace bc::linker::elf
