// An image reserves one range of addresses, small enough for any two places in it to be a 32-bit
// distance apart, and hands it out in two areas, for code and for data. The code stays
// writable, since it is added to while other threads run it.
#include "linker/memory_image.h"

#include <asmjit/x86.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <deque>
#include <mutex>

#include "linker/fields.h"
#include "support/error.h"

namespace bc::linker {
namespace {

using namespace objfile;
using Access = asmjit::VirtMem::MemoryFlags;

constexpr size_t page_size = 4096;
constexpr size_t code_capacity = size_t{256} << 20;
constexpr size_t data_capacity = size_t{1780} << 20;

uint64_t address_of(const void* pointer) {
    return reinterpret_cast<uintptr_t>(pointer);
}

// Zeroed memory, made accessible a megabyte at a time.
class Area {
public:
    Area(uint8_t* start, size_t capacity, Access access)
        : start_(start), capacity_(capacity), access_(access) {}

    uint8_t* allocate(uint64_t size, uint64_t alignment) {
        const std::scoped_lock lock(mutex_);
        const size_t offset = align_up(address_of(start_) + used_, alignment) - address_of(start_);
        if (offset > capacity_ || size > capacity_ - offset) {
            throw Error("The program is too large to run in memory.");
        }
        used_ = offset + size;
        if (used_ > accessible_) {
            const size_t end = align_up(used_, size_t{1} << 20);
            if (asmjit::VirtMem::protect(start_ + accessible_, end - accessible_, access_)) {
                throw Error("The system refuses memory to run the program in.");
            }
            accessible_ = end;
        }
        return start_ + offset;
    }

private:
    std::mutex mutex_;
    uint8_t* start_;
    size_t capacity_;
    Access access_;
    size_t used_ = 0;
    size_t accessible_ = 0;
};

class Memory {
public:
    Memory() = default;
    Memory(const Memory&) = delete;
    Memory& operator=(const Memory&) = delete;
    ~Memory() { asmjit::VirtMem::release(start_, code_capacity + data_capacity); }

    uint8_t* code(uint64_t size, uint64_t alignment) { return code_.allocate(size, alignment); }
    uint8_t* data(uint64_t size, uint64_t alignment) { return data_.allocate(size, alignment); }

    void** slot_holding(void* address) {
        return new (data(sizeof address, alignof(void*))) void*(address);
    }

    uint8_t* stub_through(void** slot) {
        uint8_t* stub = code(stub_size(host_target().arch), 4);
        write_stub(host_target().arch, stub, address_of(stub), address_of(slot));
        return stub;
    }

private:
    static uint8_t* reserve() {
        void* start = nullptr;
        if (asmjit::VirtMem::alloc(&start, code_capacity + data_capacity, Access::kNone)) {
            throw Error("The system refuses addresses to run the program at.");
        }
        return static_cast<uint8_t*>(start);
    }

    uint8_t* start_ = reserve();
    Area code_{start_, code_capacity, Access::kAccessRWX};
    Area data_{start_ + code_capacity, data_capacity, Access::kAccessRW};
};

// Loads one object.
class Loader {
public:
    Loader(Memory& memory, const Object& object, MemoryImage::Resolver resolve)
        : memory_(memory),
          object_(object),
          resolve_(resolve),
          addresses_(object.symbols.size()),
          helpers_(object.symbols.size()) {}

    MemoryImage::Addresses load(MemoryImage::Constants constants) {
        const size_t boundary = constants == MemoryImage::Constants::read_only ? page_size : 1;
        IdVector<SectionId, uint8_t*> places(object_.sections.size());
        const auto place_all = [&](bool are_constants) {
            for (const SectionId id : object_.sections.ids()) {
                if ((object_.sections[id].kind == SectionKind::constants) == are_constants)
                    places[id] = place(object_.sections[id]);
            }
        };
        uint8_t* first_constant = memory_.data(0, boundary);
        place_all(true);
        const size_t constant_size = memory_.data(0, boundary) - first_constant;
        place_all(false);
        for (const SymbolId id : object_.symbols.ids()) {
            const Symbol& symbol = object_.symbols[id];
            if (symbol.section && places[symbol.section]) {
                addresses_[id] = places[symbol.section] + symbol.offset;
            }
        }
        for (const SectionId id : object_.sections.ids()) {
            if (!places[id]) continue;
            for (const Relocation& each : object_.sections[id].relocations)
                relocate(places[id], each);
        }
        if (constants == MemoryImage::Constants::read_only)
            asmjit::VirtMem::protect(first_constant, constant_size, Access::kAccessRead);
        return std::move(addresses_);
    }

private:
    struct Helpers {
        void** slot = nullptr;
        uint8_t* stub = nullptr;
    };

    uint8_t* place(const Section& section) {
        uint8_t* start = nullptr;
        switch (section.kind) {
            case SectionKind::code: start = memory_.code(section.size(), section.alignment); break;
            case SectionKind::constants:
            case SectionKind::data:
            case SectionKind::zeros: start = memory_.data(section.size(), section.alignment); break;
            case SectionKind::call_frames:
            case SectionKind::function_table:
            case SectionKind::debug: return nullptr;
            default: internal_error("code in memory has thread-local data or constructors");
        }
        std::ranges::copy(section.bytes, start);
        return start;
    }

    void* address(SymbolId id) {
        const Symbol& symbol = object_.symbols[id];
        if (addresses_[id] || symbol.is_defined()) return addresses_[id];
        addresses_[id] = resolve_(id);
        if (!addresses_[id] && !symbol.weak) {
            throw Error(fmt::format("Undefined symbol '{}'.", symbol.name));
        }
        return addresses_[id];
    }

    void** slot(SymbolId id) {
        if (!helpers_[id].slot) helpers_[id].slot = memory_.slot_holding(address(id));
        return helpers_[id].slot;
    }

    uint8_t* stub(SymbolId id) {
        if (!helpers_[id].stub) helpers_[id].stub = memory_.stub_through(slot(id));
        return helpers_[id].stub;
    }

    void relocate(uint8_t* section, const Relocation& relocation) {
        const Recipe recipe = recipe_of(relocation.kind);
        uint8_t* field = section + relocation.offset;
        const auto refer_to = [&](const void* target) {
            return fill_field(recipe.field, field, address_of(target) + relocation.addend,
                              address_of(field));
        };
        const SymbolId id = relocation.symbol;
        if (recipe.referent == Referent::address && refer_to(address(id))) return;
        if (recipe.referent == Referent::callee && (refer_to(address(id)) || refer_to(stub(id))))
            return;
        if (recipe.referent == Referent::address_slot && refer_to(slot(id))) return;
        internal_error(fmt::format("code in memory cannot reach '{}'", object_.symbols[id].name));
    }

    Memory& memory_;
    const Object& object_;
    MemoryImage::Resolver resolve_;
    MemoryImage::Addresses addresses_;
    IdVector<SymbolId, Helpers> helpers_;
};

struct LazyFunction {
    std::function<void*()> compile;
    void** slot;
};

void bind(LazyFunction* function) {
    std::atomic_ref(*function->slot).store(function->compile());
}

// Makes the code that all lazy stubs share. It passes the LazyFunction at [rbp - 8] to `bind`, and
// keeps every register that a call may change.
uint8_t* make_binder(Memory& memory) {
    using namespace asmjit::x86;
    asmjit::CodeHolder code;
    code.init(asmjit::Environment(asmjit::Arch::kX64));
    Assembler x64(&code);
    constexpr std::array saved = {rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11};
    constexpr int vectors = 16;
    for (const Gpq& each : saved) x64.push(each);
    x64.push(rbx);
    x64.mov(rbx, rsp);
    x64.sub(rsp, vectors * 16);
    x64.and_(rsp, -16);
    for (int index = 0; index < vectors; ++index) x64.movaps(ptr(rsp, index * 16), xmm(index));
    x64.mov(rdi, ptr(rbp, -8));
    x64.mov(rax, asmjit::imm(bind));
    x64.call(rax);
    for (int index = 0; index < vectors; ++index) x64.movaps(xmm(index), ptr(rsp, index * 16));
    x64.mov(rsp, rbx);
    x64.pop(rbx);
    std::for_each(saved.rbegin(), saved.rend(), [&](const Gpq& each) { x64.pop(each); });
    x64.ret();
    uint8_t* binder = memory.code(code.codeSize(), 16);
    code.copyFlattenedData(binder, code.codeSize());
    return binder;
}

// The slot leads to the second instruction until `bind` has changed it.
constexpr std::array<uint8_t, 32> lazy_stub_code = {
    0xff, 0x25, 0,    0,    0, 0,        // jmp [rip + slot]
    0x55, 0x48, 0x89, 0xe5,              // push rbp; mov rbp, rsp
    0xff, 0x35, 8,    0,    0, 0,        // push [rip + function]
    0xe8, 0,    0,    0,    0,           // call binder
    0xc9, 0xeb, 0xe8,                    // leave; jmp to the start
    0,    0,    0,    0,    0, 0, 0, 0,  // function
};
constexpr size_t after_jump = 6;
constexpr size_t after_call = 21;
constexpr size_t function_field = 24;

// For an instruction that ends with a distance.
void aim_instruction(uint8_t* end, const void* target) {
    fill_field(Field::distance32, end - sizeof(int32_t), address_of(target), address_of(end));
}

}  // namespace

class MemoryImage::State {
public:
    Memory memory;

    void* lazy_stub(std::function<void*()> compile) {
        if (host_target().arch != Arch::x86_64) throw Error("Code runs in memory only on x86-64.");
        const std::scoped_lock lock(mutex_);
        if (!binder_) binder_ = make_binder(memory);
        uint8_t* stub = memory.code(lazy_stub_code.size(), 16);
        void** slot = memory.slot_holding(stub + after_jump);
        store(stub, lazy_stub_code);
        aim_instruction(stub + after_jump, slot);
        aim_instruction(stub + after_call, binder_);
        functions_.push_back({std::move(compile), slot});
        store(stub + function_field, address_of(&functions_.back()));
        return stub;
    }

private:
    std::mutex mutex_;
    std::deque<LazyFunction> functions_;
    uint8_t* binder_ = nullptr;
};

MemoryImage::MemoryImage() : state_(std::make_unique<State>()) {}

MemoryImage::~MemoryImage() = default;

MemoryImage::Addresses MemoryImage::load(const Object& object, Resolver resolve,
                                         Constants constants) {
    return Loader(state_->memory, object, resolve).load(constants);
}

void* MemoryImage::lazy_stub(std::function<void*()> compile) {
    return state_->lazy_stub(std::move(compile));
}

}  // namespace bc::linker
