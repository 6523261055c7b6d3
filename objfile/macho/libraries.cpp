#include "objfile/macho/libraries.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include "support/error.h"

namespace bc::objfile::macho {
namespace {

// Version 4 has targets such as "arm64-macos", and earlier ones architectures. The system's own
// libraries list only arm64e, which serves arm64 too.
bool applies(const YAML::Node& part, Arch arch) {
    const std::string_view wanted = arch == Arch::x86_64 ? "x86_64" : "arm64";
    for (const YAML::Node& target : part["targets"] ? part["targets"] : part["archs"]) {
        if (target.Scalar().starts_with(wanted)) return true;
    }
    return false;
}

void add_symbols(const YAML::Node& part, ListedLibrary& library) {
    for (const char* list :
         {"symbols", "weak-symbols", "weak-def-symbols", "thread-local-symbols"}) {
        for (const YAML::Node& symbol : part[list]) {
            const std::string_view name = symbol.Scalar();
            if (name.starts_with('_')) library.add(name.substr(1), SymbolKind::unknown);
        }
    }
}

// YAML::LoadAll never ends if a document is followed by a stray comma.
std::vector<YAML::Node> load_documents(std::string_view text) {
    std::vector<YAML::Node> documents;
    while (!text.empty()) {
        const std::string_view document = text.substr(0, text.find("\n---"));
        documents.push_back(YAML::Load(std::string(document)));
        text.remove_prefix(std::min(document.size() + 1, text.size()));
    }
    return documents;
}

}  // namespace

std::unique_ptr<SharedLibrary> read_dylib(FileView file) {
    std::unique_ptr<ListedLibrary> library;
    for_each_command(file, Command::identify_dylib, [&](FileView body) {
        library = std::make_unique<ListedLibrary>(std::string(
            body.string_at(body.read<DylibCommand>(0).name_offset - command_head_size)));
    });
    if (!library) throw Error(fmt::format("'{}' is neither an object nor a library.", file.name()));
    for_each_symbol(file, [&](const SymbolRecord& record, std::string_view name) {
        if (record.type == (symbol_flag::in_section | symbol_flag::external)) {
            library->add(name, SymbolKind::unknown);
        }
    });
    return library;
}

// Documents after the first are the libraries whose symbols it passes on.
std::unique_ptr<SharedLibrary> read_stubs(FileView file, Arch arch) try {
    const std::vector<YAML::Node> documents = load_documents(file.text());
    if (documents.empty() || !documents[0].IsMap() || !documents[0]["install-name"]) {
        file.damaged("it has no install-name");
    }
    auto library = std::make_unique<ListedLibrary>(documents[0]["install-name"].Scalar());
    for (const YAML::Node& document : documents) {
        for (const char* key : {"exports", "reexports"}) {
            for (const YAML::Node& part : document[key]) {
                if (applies(part, arch)) add_symbols(part, *library);
            }
        }
    }
    return library;
} catch (const YAML::Exception& error) {
    file.damaged(error.msg);
}

// The header is big-endian: a magic number, a count, and an entry for each part.
FileView slice_for(Arch arch, FileView file) {
    const auto number = [&](uint32_t index) {
        return __builtin_bswap32(file.element<uint32_t>(index));
    };
    enum : uint8_t { processor, processor_model, offset, size, alignment, entry_size };
    for (uint32_t part = 0; part < number(1); ++part) {
        const uint32_t entry = 2 + entry_size * part;
        if (number(entry + processor) == processor_of(arch) && number(entry + offset) != 0) {
            return file.part(number(entry + offset), number(entry + size));
        }
    }
    throw Error(
        fmt::format("'{}' has no part for {}.", file.name(), triple_of({arch, System::macos})));
}

}  // namespace bc::objfile::macho
