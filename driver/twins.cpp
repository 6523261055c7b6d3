#include "driver/twins.h"

#include <algorithm>
#include <utility>

namespace bc::driver {

void gather_twins(std::vector<uint32_t>& functions, const ir::Module& module) {
    const auto shareable = std::ranges::stable_partition(
        functions, [&](uint32_t function) { return !module.functions[function].is_shareable; });
    std::ranges::stable_sort(shareable, {}, [&](uint32_t function) {
        const ir::SourcePosition source = module.functions[function].position;
        return std::pair(source.file, source.line);
    });
}

ir::SymbolId TwinFinder::find_or_keep(const ir::Function& function, const ir::Graph& graph) {
    constexpr size_t most_forms = 16;
    if (!function.is_shareable) return {};
    if (std::exchange(source_, function.position) != function.position) forms_.clear();
    for (const Form& form : forms_) {
        if (form.graph == graph) return form.symbol;
    }
    if (forms_.size() < most_forms) forms_.push_back({function.symbol, graph});
    return {};
}

}  // namespace bc::driver
