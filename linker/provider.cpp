#include "linker/provider.h"

#include <utility>

namespace bc::linker {
namespace {

using namespace objfile;

class LibraryProvider final : public Provider {
public:
    explicit LibraryProvider(std::unique_ptr<SharedLibrary> library)
        : library_(std::move(library)) {}

    Offer find(std::string_view symbol) override {
        return {.import = library_->find(symbol), .library = library_.get()};
    }

private:
    std::unique_ptr<SharedLibrary> library_;
};

class ObjectProvider final : public Provider {
public:
    explicit ObjectProvider(Object object) : object_(std::move(object)) {}

    Offer find(std::string_view symbol) override {
        for (const Symbol& each : object_.symbols) {
            if (each.is_defined() && each.name == symbol) return {.object = &object_};
        }
        return {};
    }

private:
    Object object_;
};

}  // namespace

std::unique_ptr<Provider> provider_of(std::unique_ptr<SharedLibrary> library) {
    return std::make_unique<LibraryProvider>(std::move(library));
}

std::unique_ptr<Provider> provider_of(Object object) {
    return std::make_unique<ObjectProvider>(std::move(object));
}

}  // namespace bc::linker
