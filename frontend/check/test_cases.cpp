#include "frontend/check/test_cases.h"

#include <algorithm>

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/names.h"
#include "frontend/modules/loader.h"
#include "support/files.h"

namespace bc::frontend {
namespace {

Constant* list_tests(const Context& context, const Type* entry, std::span<Function* const> tests) {
    const Type* slice = context.types.slice_of(entry);
    std::vector<Constant*> entries;
    for (Function* test : tests) {
        const auto [file, offset] = test->location;
        entries.push_back(record_constant(
            context, entry,
            {context.make<Constant>(entry->members[0].type, Address{test}),
             text_constant(context, test->name), text_constant(context, file_name_of(file->path())),
             integer_constant(context, context.types.s32, file->line_at(offset))}));
    }
    return entries.empty() ? zero_constant(context, slice)
                           : slice_constant(context, slice, entries.size(),
                                            array_constant(context, entry, entries)->value);
}

std::vector<Function*> global_tests(const Context& context, Offset at) {
    std::vector<Function*> tests;
    for (Decl* decl : std::vector(context.program.loader.user_declarations())) {
        const syntax::Tree& tree = *decl->scope->unit->tree;
        const auto* function = tree.get_if<syntax::Function>(only_value(tree, *decl->syntax));
        if (function && function->attributes.has(syntax::Attribute::test))
            tests.push_back(as_function(use_declaration(context, *decl, at)));
    }
    sort_tests(tests);
    return tests;
}

}  // namespace

Expr* test_cases(const Context& context, Offset at) {
    Expr*& list = context.program.test_cases;
    if (list) return list;
    context.require_exclusive();
    const Type* entry = library_type(context, "TestCase", at);
    const auto& units = context.program.loader.units();
    if (std::none_of(units.begin(), units.end(),
                     [](const Unit& unit) { return unit.tree->has_local_tests; })) {
        return list = list_tests(context, entry, global_tests(context, at));
    }
    Data* data = make_data(context, *list_tests(context, entry, {}), ir::Storage::variable);
    data->type = context.types.slice_of(entry);
    list = make_global(context, *data);
    list->is_mutable = false;
    return list;
}

void complete_test_cases(const Context& context, std::span<Function* const> tests) {
    const auto* global =
        context.program.test_cases ? context.program.test_cases->as<Global>() : nullptr;
    if (!global) return;
    const Data* contents = make_data(context, *list_tests(context, global->type->element, tests),
                                     ir::Storage::constant);
    global->data->bytes = contents->bytes;
    global->data->addresses = contents->addresses;
}

void sort_tests(std::span<Function*> tests) {
    const auto place_of = [](const Function* test) {
        return std::pair(test->scope->unit->index, test->location.offset);
    };
    std::stable_sort(tests.begin(), tests.end(), [&](const Function* a, const Function* b) {
        return place_of(a) < place_of(b);
    });
}

}  // namespace bc::frontend
