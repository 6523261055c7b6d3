// The three tables that dyld reads: addresses to adjust, imports to fill in, and exports.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace bc::linker::macho {

struct Place {
    uint8_t segment;  // Its index among the load commands' segments.
    uint64_t offset;
};

struct Binding {
    Place place;
    std::string_view symbol;
    uint32_t library;  // From one, in the order of the load commands; zero for any.
    int32_t addend = 0;
    bool weak = false;
};

struct Export {
    std::string_view symbol;
    uint64_t offset;  // From the image's header.
    bool is_thread_local = false;
};

std::vector<uint8_t> encode_rebases(std::span<const Place> places);
std::vector<uint8_t> encode_bindings(std::span<const Binding> bindings);
std::vector<uint8_t> encode_exports(std::vector<Export> exports);

}  // namespace bc::linker::macho
