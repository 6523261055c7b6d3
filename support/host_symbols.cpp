#include "support/host_symbols.h"

#include <dlfcn.h>
#include <fmt/core.h>
#include <tsl/robin_map.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "support/arena.h"
#include "support/error.h"

// Only addresses are taken, so each name is declared under an alias, without its real type.
#define FUNCTION(name) void c_##name() asm(#name);
#define VARIABLE(name) extern char c_##name asm(#name);
// NOLINTBEGIN(readability-identifier-naming): the names are C's.
#include "support/host_symbols.def"
// NOLINTEND(readability-identifier-naming)
#undef FUNCTION
#undef VARIABLE

namespace bc {
namespace {

struct HostSymbol {
    std::string_view name;
    void (*function)();
    void* variable;
};

constexpr auto host_symbols = [] {
#define FUNCTION(name) {#name, c_##name, nullptr},
#define VARIABLE(name) {#name, nullptr, &c_##name},
    auto symbols = std::to_array<HostSymbol>({
#include "support/host_symbols.def"
    });
    std::ranges::sort(symbols, {}, &HostSymbol::name);
    return symbols;
}();

void* thread_local_copy(const ThreadLocalDescriptor* variable) {
    thread_local Arena storage;
    thread_local tsl::robin_map<uintptr_t, void*> copies;
    // The table hashes by the low bits, which alignment makes the same for all descriptors.
    void*& copy = copies[reinterpret_cast<uintptr_t>(variable) / alignof(ThreadLocalDescriptor)];
    if (copy) return copy;
    copy = storage.allocate(std::max<uint64_t>(variable->size, 1), variable->alignment);
    if (variable->initial_bytes) return std::memcpy(copy, variable->initial_bytes, variable->size);
    return std::memset(copy, 0, variable->size);
}

}  // namespace

void* find_host_symbol(std::string_view name) {
    if (name == "__bc_thread_local") return reinterpret_cast<void*>(thread_local_copy);
    static constexpr std::array<uint64_t, 2> empty_slice = {};
    if (name == code_map_name) return const_cast<uint64_t*>(empty_slice.data());
    const auto* found = std::ranges::lower_bound(host_symbols, name, {}, &HostSymbol::name);
    if (found == host_symbols.end() || found->name != name) return nullptr;
    return found->function ? reinterpret_cast<void*>(found->function) : found->variable;
}

void HostLibraries::open(const std::string& path) {
    void* handle = dlopen(path.c_str(), RTLD_LAZY);
    if (!handle) throw Error(fmt::format("Cannot load the library '{}': {}.", path, dlerror()));
    handles_.push_back(handle);
}

void* HostLibraries::find(std::string_view name) {
    const std::string terminated(name);
    for (void* handle : handles_) {
        if (void* address = dlsym(handle, terminated.c_str())) return address;
    }
    // The maths library needs the C library, so this searches both.
    void* system = dlopen("libm.so.6", RTLD_LAZY);
    return system ? dlsym(system, terminated.c_str()) : nullptr;
}

}  // namespace bc
