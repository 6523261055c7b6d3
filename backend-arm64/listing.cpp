#include "backend-arm64/listing.h"

#include <fmt/core.h>

namespace bc::arm64 {

void Listing::set_target(uint32_t offset, uint32_t target) {
    lines_[offset / 4] += fmt::format("{:#x}", target);
}

std::string Listing::text(const ir::machine::Code& code, ir::machine::Extent extent,
                          const ir::Module& module) const {
    std::vector<std::string> lines = lines_;
    for (const ir::machine::Reference& reference : code.references_from(extent.start)) {
        std::string& line = lines[(reference.offset - extent.start) / 4];
        line = fmt::format(fmt::runtime(line), module.name_of(reference.symbol));
    }
    std::string text;
    for (size_t i = 0; i < lines.size(); ++i) text += fmt::format("{:6x}  {}\n", 4 * i, lines[i]);
    return text;
}

}  // namespace bc::arm64
