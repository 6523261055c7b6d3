// Links objects into this process, for compile-time calls, `bc run` and `bc test`.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "objfile/object.h"
#include "support/function_ref.h"

namespace bc::linker {

// What is loaded lives as long as the image. Loading is cheap enough to do for one function at a
// time, and safe from any thread while earlier code runs.
//
// Objects have no thread-local relocations: they call `__bc_thread_local` (support/host_symbols.h).
// Call frames and debug sections are left out.
class MemoryImage {
public:
    using Addresses = IdVector<objfile::SymbolId, void*>;
    using Resolver = FunctionRef<void*(objfile::SymbolId)>;

    // Protection takes whole pages and a system call, too much for each compile-time call. No other
    // thread may load meanwhile.
    enum class Constants : uint8_t { writable, read_only };

    MemoryImage();
    MemoryImage(const MemoryImage&) = delete;
    MemoryImage& operator=(const MemoryImage&) = delete;
    ~MemoryImage();

    // Returns each symbol's address. `resolve` is asked once for each undefined symbol that a
    // relocation uses, and may itself load objects. A null answer is an Error unless the symbol is
    // weak. All that one image holds is near enough for `relative32`; what lies outside it must be
    // reached by a call, a slot or `absolute64`.
    Addresses load(const objfile::Object& object, Resolver resolve,
                   Constants constants = Constants::writable);

    // Returns a function of any signature. Its first call asks `compile` for the real address, and
    // every call goes there with its arguments intact. `compile` must not throw; it may leave by
    // abandon_guarded_call, and is then asked again by the next call. Threads that race to the
    // first call may each ask.
    void* lazy_stub(std::function<void*()> compile);

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace bc::linker
