#include "frontend/check/call_location.h"

#include "frontend/check/constants.h"
#include "frontend/check/names.h"

namespace bc::frontend {
namespace {

uint32_t fnv1a(std::string_view text, uint32_t hash = 2166136261) {
    for (const char byte : text) hash = (hash ^ static_cast<uint8_t>(byte)) * 16777619;
    return hash;
}

Constant* file_name(const Context& context) {
    std::vector<Constant*>& names = context.program.file_names;
    if (context.unit.index >= names.size() || !names[context.unit.index]) {
        context.require_exclusive();
        if (context.unit.index >= names.size()) names.resize(context.unit.index + 1);
        names[context.unit.index] = text_constant(context, context.unit.file->path());
    }
    return names[context.unit.index];
}

Constant* function_name(const Context& context) {
    if (!context.function) return text_constant(context, "");
    if (!context.function->name_text) {
        const std::string_view module = context.unit.module->name;
        context.function->name_text =
            text_constant(context, fmt::format("{}{}{}", module, module.empty() ? "" : ".",
                                               context.function->function.name));
    }
    return context.function->name_text;
}

}  // namespace

Constant* call_location(const Context& context, Offset at) {
    const Type* type = library_type(context, "CodeLocation", at);
    const uint32_t line = context.unit.file->line_at(at);
    const uint32_t hash = fnv1a(std::to_string(line), fnv1a(context.unit.file->path()));
    const Constant* location = record_constant(
        context, type,
        {file_name(context), integer_constant(context, context.types.s32, line),
         function_name(context), integer_constant(context, context.types.u32, hash)});
    return context.make<Constant>(context.types.pointer_to(type), location->value);
}

}  // namespace bc::frontend
