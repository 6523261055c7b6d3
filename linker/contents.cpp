#include "linker/contents.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/error.h"

namespace bc::linker {
namespace {

using namespace objfile;

struct Piece {
    UnitId unit;
    const Section* section;
    Placement placement;
};

// Only the loader can make a TLS descriptor, and an executable can do without: its slot holds the
// offset from the thread pointer, which the `ldr` takes straight to x0. Returns whether that leaves
// nothing to fill in.
bool bypass_descriptor(RelocationKind kind, uint8_t* instruction) {
    constexpr uint32_t nop = 0xd503'201f;
    constexpr uint32_t destination_register = 0x1f;
    if (kind == RelocationKind::arm64_tls_descriptor_page) return false;
    const bool loads = kind == RelocationKind::arm64_tls_descriptor_load;
    store(instruction, loads ? load<uint32_t>(instruction) & ~destination_register : nop);
    return !loads;
}

// Everything but the usual case, which `write_piece` keeps in its loop.
void relocate(const Image& image, const Piece& piece, const Relocation& relocation,
              uint8_t* bytes) {
    const auto [referent, field] = recipe_of(relocation.kind);
    const SymbolRef symbol{piece.unit, relocation.symbol};
    const bool in_executable = image.options().kind != OutputKind::shared_library;
    if (referent == Referent::tls_descriptor_slot && in_executable &&
        bypass_descriptor(relocation.kind, bytes)) {
        return;
    }
    uint64_t value = image.value_of(referent, symbol) + relocation.addend;
    if (field == Field::scaled15) value -= image.layout()[Region::slots].address & ~uint64_t{0xfff};
    const uint64_t place = piece.placement.address() + relocation.offset;
    // What refers to an absent symbol, or to a discarded copy, is never used.
    const bool present = is_slot(referent) || image.moves(symbol);
    if (!present && piece.section->kind == SectionKind::call_frames) value = place;
    if (fill_field(field, bytes, value, place) || !present) return;
    throw Error(
        fmt::format("'{}' is out of the reach of {}: the program is too large, or misaligned.",
                    image.program().symbol(symbol).name,
                    image.program().describe_place(piece.unit, *piece.section, relocation.offset)));
}

void write_piece(const Image& image, const Piece& piece, std::span<uint8_t> file) {
    uint8_t* start = &file[piece.placement.output->file_offset + piece.placement.offset];
    const uint64_t address = piece.placement.address();
    const uint64_t* targets = image.addresses_in(piece.unit).data();
    std::ranges::copy(piece.section->bytes, start);
    for (const Relocation& relocation : piece.section->relocations) {
        const auto [referent, field] = recipe_of(relocation.kind);
        const uint64_t target = targets[relocation.symbol.index()];
        uint8_t* bytes = start + relocation.offset;
        const bool done =
            is_direct(referent) && target != 0 &&
            fill_field(field, bytes, target + relocation.addend, address + relocation.offset);
        if (!done) relocate(image, piece, relocation, bytes);
    }
}

void write_stubs_and_slots(const Image& image, std::span<uint8_t> file) {
    const OutputSection& stubs = image.layout()[Region::stubs];
    for (const Stub& stub : image.slots().stubs()) {
        const uint64_t address = image.address_of(stub.symbol);
        write_stub(image.options().target.arch, &file[stubs.file_offset + address - stubs.address],
                   address, image.value_of(stub.through, stub.symbol));
    }
    const uint64_t table = image.layout()[Region::slots].file_offset;
    for (const Slot& slot : image.slots().slots()) {
        if (slot.kind != Referent::address_slot || image.slots().import_in(slot)) continue;
        store(&file[table + slot.offset], image.address_of(slot.symbol));
    }
}

}  // namespace

void write_contents(const Image& image, std::span<uint8_t> file, ThreadPool& pool,
                    FunctionRef<void()> meanwhile) {
    std::vector<Piece> pieces;
    for (const UnitId unit : image.program().units().ids()) {
        const Object& object = *image.program().units()[unit].object;
        for (const SectionId id : object.sections.ids()) {
            const Placement& placement = image.layout().placement(unit, id);
            if (placement.output && !object.sections[id].bytes.empty()) {
                pieces.push_back({unit, &object.sections[id], placement});
            }
        }
    }
    constexpr size_t worth_threads = size_t{512} << 10;
    const size_t tasks = pieces.size() + 1;
    pool.for_each(tasks, file.size() < worth_threads ? tasks : 1, [&](size_t task, unsigned) {
        if (task == 0) {
            meanwhile();
            write_stubs_and_slots(image, file);
        } else {
            write_piece(image, pieces[task - 1], file);
        }
    });
}

}  // namespace bc::linker
