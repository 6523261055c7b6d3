# The libraries that bc uses, as bc::NAME. Debian has no static Zydis, mimalloc or fmt, so a static
# build compiles the first two from their sources, and fmt from its headers.

find_package(Threads REQUIRED)
find_package(tsl-robin-map REQUIRED)

function(bc_package name)
    add_library(bc::${name} INTERFACE IMPORTED GLOBAL)
    target_link_libraries(bc::${name} INTERFACE ${ARGN})
endfunction()

find_package(asmjit REQUIRED)
bc_package(asmjit asmjit::asmjit)

if(BC_STATIC)
    set(sources ${PROJECT_BINARY_DIR}/sources)
    if(NOT EXISTS ${sources}/zydis OR NOT EXISTS ${sources}/mimalloc)
        message(FATAL_ERROR "A static build needs: scripts/fetch-sources ${sources}")
    endif()

    file(GLOB zydis_sources ${sources}/zydis/src/*.c)
    add_library(zydis STATIC ${zydis_sources})
    target_include_directories(zydis SYSTEM PUBLIC ${sources}/zydis/include)
    target_include_directories(zydis PRIVATE ${sources}/zydis/src)
    target_compile_definitions(zydis PUBLIC ZYDIS_STATIC_BUILD ZYCORE_STATIC_BUILD)
    bc_package(zydis zydis)

    add_library(mimalloc OBJECT ${sources}/mimalloc/src/static.c)
    target_include_directories(mimalloc SYSTEM PUBLIC ${sources}/mimalloc/include)
    target_compile_definitions(mimalloc PRIVATE MI_STATIC_LIB NDEBUG)
    target_compile_options(mimalloc PRIVATE -O2 -ftls-model=local-exec)
    bc_package(allocator mimalloc $<TARGET_OBJECTS:mimalloc>)

    file(CONFIGURE OUTPUT fmt.cpp CONTENT [[
#include <fmt/format-inl.h>
namespace fmt::detail {
template thousands_sep_result<char> thousands_sep_impl(locale_ref);
template char decimal_point_impl(locale_ref);
template void vformat_to(buffer<char>&, string_view, format_args, locale_ref);
template void buffer<char>::append(const char*, const char*);
template dragonbox::decimal_fp<float> dragonbox::to_decimal(float) noexcept;
template dragonbox::decimal_fp<double> dragonbox::to_decimal(double) noexcept;
}
]])
    add_library(fmt STATIC ${PROJECT_BINARY_DIR}/fmt.cpp)
    bc_package(fmt fmt)

    find_library(YAML_ARCHIVE libyaml-cpp.a REQUIRED)
    bc_package(yaml ${YAML_ARCHIVE})
else()
    find_library(ZYDIS_LIBRARY Zydis REQUIRED)
    bc_package(zydis ${ZYDIS_LIBRARY})

    # A sanitizer brings its own allocator.
    find_library(MIMALLOC_LIBRARY mimalloc REQUIRED)
    if(BC_SANITIZE)
        bc_package(allocator)
    else()
        bc_package(allocator ${MIMALLOC_LIBRARY})
    endif()

    find_package(fmt REQUIRED)
    bc_package(fmt fmt::fmt)

    find_library(YAML_LIBRARY yaml-cpp REQUIRED)
    bc_package(yaml ${YAML_LIBRARY})
endif()
