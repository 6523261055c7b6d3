#include "linker/elf/glibc.h"

#include <array>

#include "linker/words.h"

namespace bc::linker::elf {
namespace {

using objfile::Import;

constexpr std::string_view libc = "libc.so.6";
constexpr std::string_view libm = "libm.so.6";

struct Revision {
    std::string_view library;
    std::string_view version;
    bool x86_64_only;  // AArch64 began later, with the new behaviour.
    std::string_view symbols;
};

// A reference with no version gets a symbol's oldest one, so only the symbols whose behaviour has
// changed since need to be listed.
constexpr auto revisions = std::to_array<Revision>({
    {libc, "GLIBC_2.3", true, "realpath"},
    {libc, "GLIBC_2.3.2", true,
     "pthread_cond_broadcast pthread_cond_destroy pthread_cond_init pthread_cond_signal "
     "pthread_cond_timedwait pthread_cond_wait"},
    {libc, "GLIBC_2.3.3", true, "nftw nftw64"},
    {libc, "GLIBC_2.3.4", true, "regexec sched_getaffinity sched_setaffinity"},
    {libc, "GLIBC_2.14", true, "memcpy"},
    {libc, "GLIBC_2.15", true, "posix_spawn posix_spawnp"},
    {libc, "GLIBC_2.22", false, "fmemopen"},
    {libc, "GLIBC_2.24", false, "quick_exit"},
    {libc, "GLIBC_2.27", false, "glob glob64"},
    {libc, "GLIBC_2.32", true, "pthread_attr_setaffinity_np pthread_getaffinity_np"},
    {libc, "GLIBC_2.34", false, "__libc_start_main pthread_kill"},
    {libc, "GLIBC_2.34", true,
     "lio_listio lio_listio64 pthread_attr_getaffinity_np pthread_setaffinity_np timer_create "
     "timer_delete timer_getoverrun timer_gettime timer_settime"},
    {libm, "GLIBC_2.23", false, "lgamma lgammaf lgammal"},
    {libm, "GLIBC_2.27", false, "exp2f expf log2f logf powf"},
    {libm, "GLIBC_2.29", false, "exp exp2 log log2 pow"},
    {libm, "GLIBC_2.31", false,
     "totalorder totalorderf totalorderl totalordermag totalordermagf totalordermagl"},
});

}  // namespace

std::string_view loader_path(Arch arch) {
    return arch == Arch::x86_64 ? "/lib64/ld-linux-x86-64.so.2" : "/lib/ld-linux-aarch64.so.1";
}

Import assumed_glibc_symbol(std::string_view symbol, Arch arch) {
    for (const Revision& revision : revisions) {
        if ((arch == Arch::x86_64 || !revision.x86_64_only) && has_word(revision.symbols, symbol)) {
            return {.library = revision.library, .name = symbol, .version = revision.version};
        }
    }
    return {.library = libc, .name = symbol};
}

}  // namespace bc::linker::elf
