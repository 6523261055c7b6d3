#include "objfile/formats.h"

#include <algorithm>
#include <catch2/catch.hpp>

#include "support/error.h"

namespace bc::objfile {
namespace {

// Two code sections, the second of which makes many calls, and a pointer to it in data.
Object sample(Target target, uint32_t calls) {
    const bool intel = target.arch == Arch::x86_64;
    Object object{.target = target};
    const SymbolId callee = object.symbols.add({.name = "a_callee_with_a_long_name"});
    object.symbols.add({.name = "unused"});
    object.sections.add({.alignment = 16, .bytes = std::vector<uint8_t>(4)});
    Section code{.alignment = 16, .bytes = std::vector<uint8_t>(size_t{4} * calls, 0x94)};
    for (uint32_t call = 0; call < calls; ++call) {
        code.relocations.push_back({4 * call, callee, intel ? -4 : 0,
                                    intel ? RelocationKind::x64_call : RelocationKind::arm64_call});
    }
    const SymbolId caller = object.symbols.add({.name = "caller",
                                                .section = object.sections.add(std::move(code)),
                                                .binding = Binding::exported});
    object.sections.add({.kind = SectionKind::data,
                         .bytes = std::vector<uint8_t>(8),
                         .relocations = {{0, caller, -8}}});
    return object;
}

const Section& section_of(const Object& object, SectionKind kind) {
    return *std::ranges::find(object.sections, kind, &Section::kind);
}

}  // namespace

TEST_CASE("an object reads back from each format") {
    for (const Triple& triple : known_triples()) {
        CAPTURE(triple.name);
        // More than COFF's header can count.
        const std::vector<uint8_t> file = write_object(sample(triple.target, 70'000));
        const Object object = read_object({"sample.o", file});
        CHECK(object.target == triple.target);
        CHECK(std::ranges::count(object.symbols, "unused", &Symbol::name) == 0);

        const std::vector<Relocation>& calls = section_of(object, SectionKind::code).relocations;
        CHECK(calls.size() == 70'000);
        CHECK(calls.at(0).addend == (triple.target.arch == Arch::x86_64 ? -4 : 0));
        CHECK(object.symbols[calls.at(0).symbol].name == "a_callee_with_a_long_name");

        const Relocation pointer = section_of(object, SectionKind::data).relocations.at(0);
        const Symbol& caller = object.symbols[pointer.symbol];
        CHECK(pointer.addend == -8);
        CHECK(caller.name == "caller");
        CHECK(caller.offset == 16);
        CHECK(caller.binding == Binding::exported);
    }
}

TEST_CASE("an object that is cut short anywhere is an error") {
    for (const Triple& triple : known_triples()) {
        const std::vector<uint8_t> file = write_object(sample(triple.target, 2));
        for (size_t size = 0; size < file.size(); ++size) {
            CAPTURE(triple.name, size);
            CHECK_THROWS_AS(read_object({"sample.o", std::span(file).first(size)}), Error);
        }
    }
}

}  // namespace bc::objfile
