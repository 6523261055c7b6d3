// Whatever can answer for a symbol that the objects leave undefined: archives, shared libraries,
// and the routines that bc brings along.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "objfile/library.h"
#include "objfile/object.h"

namespace bc::linker {

// Either an object to link, or an import.
struct Offer {
    const objfile::Object* object = nullptr;
    std::optional<objfile::Import> import{};
    const objfile::SharedLibrary* library = nullptr;  // The import's, if it was read from one.

    explicit operator bool() const { return object || import; }
};

class Provider {
public:
    virtual ~Provider() = default;

    // What is offered lives as long as the provider.
    virtual Offer find(std::string_view symbol) = 0;
};

std::unique_ptr<Provider> provider_of(std::unique_ptr<objfile::SharedLibrary> library);

std::unique_ptr<Provider> provider_of(objfile::Object object);

}  // namespace bc::linker
