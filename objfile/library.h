// A shared library of any format, as the linker sees it: names that it answers to.
#pragma once

#include <tsl/robin_map.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "objfile/object.h"

namespace bc::objfile {

// What the loader must be told to find a symbol.
struct Import {
    std::string_view library{};  // Its soname, DLL name or install name. Empty for any library.
    std::string_view name{};     // Empty for one that Windows knows only by its ordinal.
    std::string_view version{};  // ELF only.
    SymbolKind kind = SymbolKind::unknown;
    uint32_t size = 0;  // ELF only.
    uint16_t ordinal = 0;
};

class SharedLibrary {
public:
    virtual ~SharedLibrary() = default;

    // As the loader knows it.
    virtual std::string_view name() const = 0;
    virtual std::optional<Import> find(std::string_view symbol) const = 0;

    // The other names of a variable.
    virtual std::vector<Import> aliases_of(std::string_view /*symbol*/) const { return {}; }
    // The symbols that it expects from elsewhere, which may be the program.
    virtual std::vector<std::string_view> references() const { return {}; }
    // Those of them that are not weak.
    virtual std::vector<std::string_view> requirements() const { return {}; }
};

// One whose symbols are simply listed.
class ListedLibrary final : public SharedLibrary {
public:
    explicit ListedLibrary(std::string name) : name_(std::move(name)) {}

    void add(std::string_view symbol, SymbolKind kind) {
        kinds_.emplace(storage_.copy_text(symbol), kind);
    }

    std::string_view name() const override { return name_; }
    std::optional<Import> find(std::string_view symbol) const override {
        const auto found = kinds_.find(symbol);
        if (found == kinds_.end()) return std::nullopt;
        return Import{.library = name_, .name = found->first, .kind = found->second};
    }

private:
    std::string name_;
    Arena storage_;
    tsl::robin_map<std::string_view, SymbolKind> kinds_;
};

}  // namespace bc::objfile
