#include "frontend/program/type_table.h"

#include <array>
#include <catch2/catch.hpp>

#include "frontend/program/type_names.h"
#include "frontend/syntax/names.h"

namespace bc::frontend {

TEST_CASE("derived types are made once, and laid out as the language says") {
    TypeTable types;
    CHECK(types.slice_of(types.u8) == types.string_view);
    CHECK(types.array_of(types.s16, 3) == types.array_of(types.s16, 3));
    CHECK_FALSE(same(types.array_of(types.s16, 3), types.array_of(types.s16, 4)));
    CHECK_FALSE(same(types.u64, types.usize));
    CHECK(types.array_of(types.s16, 3)->size == 6);
    CHECK(types.string->size == 32);
    CHECK(find_member(*types.string, known("ptr"))->type == types.address);
}

TEST_CASE("two spellings of a type are the same, and so is what derives from them") {
    TypeTable types;
    const Interner names(known_names);
    const std::array<Parameter, 2> parameters = {
        {{.name = known("len"), .type = types.s32}, {.name = known("ptr"), .type = types.s32}}};
    std::array<FunctionType, 2> spellings;
    for (size_t index = 0; index < spellings.size(); ++index) {
        spellings[index].kind = TypeKind::function;
        spellings[index].parameters = {&parameters[index], 1};
        spellings[index].result = types.boolean;
        types.identify(spellings[index]);
    }
    const Type* first = types.slice_of(types.pointer_to(spellings.data()));
    const Type* second = types.slice_of(types.pointer_to(&spellings[1]));
    CHECK(first != second);
    CHECK(same(first, second));
    CHECK(describe(*second, names) == "[]*fn (s32) bool");
}

}  // namespace bc::frontend
