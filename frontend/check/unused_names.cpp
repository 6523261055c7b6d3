#include "frontend/check/unused_names.h"

#include <algorithm>
#include <map>
#include <vector>

#include "frontend/check/locals.h"
#include "frontend/modules/loader.h"
#include "frontend/syntax/parse.h"

namespace bc::frontend {

void warn_of_unused_names(const Context& context, std::span<const Decl* const> locals) {
    const auto warn = [&](const Decl& decl) {
        context.program.diagnostics.push_back(
            {ErrorCode::none, decl.location(),
             context.format("{} is never used; if that is meant, mark it '#maybe_unused'",
                            decl.name)});
    };
    for (const Decl* decl : locals) {
        if (!decl->is_mentioned) warn(*decl);
    }
    // Code that is never checked, such as a branch of `#when`, may be all that mentions a global.
    std::map<const SourceFile*, std::vector<Name>> written;
    for (const Decl* decl : context.program.loader.user_declarations()) {
        const bool is_private = decl->scope->names.find(decl->name) == decl;
        if (!is_private || decl->is_mentioned || !should_be_mentioned(*decl)) continue;
        const SourceFile* file = decl->scope->unit->file;
        if (!written.contains(file))
            written[file] = syntax::sorted_mentions(*file, context.worker.names);
        if (!std::ranges::binary_search(written[file], decl->name)) warn(*decl);
    }
}

}  // namespace bc::frontend
