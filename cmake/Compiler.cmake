# How all of the project's C++ is compiled and linked.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_FLAGS_DEBUG "-O0 -g1 -D_GLIBCXX_ASSERTIONS")

# A fault in compile-time code is traced by frame pointers, through the compiler's own callbacks.
add_compile_options(-fno-omit-frame-pointer -momit-leaf-frame-pointer)
add_compile_options(-ffunction-sections -fdata-sections -ffile-prefix-map=${PROJECT_SOURCE_DIR}=.)
if(BC_STATIC)
    add_compile_options(-fno-pie)
    add_link_options(-no-pie)
endif()
if(BC_SANITIZE)
    add_compile_options(-fsanitize=${BC_SANITIZE} -fno-sanitize-recover=all)
    # That check reads a signature before each function that is called, which generated code lacks.
    add_compile_options($<$<CXX_COMPILER_ID:Clang>:-fno-sanitize=function>)
    add_link_options(-fsanitize=${BC_SANITIZE})
    add_compile_definitions(BC_SANITIZED)
endif()

add_library(bc_warnings INTERFACE)
target_compile_options(bc_warnings INTERFACE
    -Wall -Wextra $<$<BOOL:${BC_WERROR}>:-Werror> -Wimplicit-fallthrough -Wnon-virtual-dtor
    # Designated initializers leave fields out on purpose.
    -Wno-missing-field-initializers
    # GCC 12 raises these inside the standard library, for correct code.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized -Wno-stringop-overflow>
    # And this for a private type in any file that is included, as each is into its unit.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
    # Clang raises the first inside GCC 12's std::stable_sort, and the second for nodes' bases.
    $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations -Wno-missing-braces>)

find_program(CCACHE ccache)
if(CCACHE)
    # With paths made relative, all checkouts share one cache.
    set(launcher env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
    set(CMAKE_C_COMPILER_LAUNCHER ${launcher})
    set(CMAKE_CXX_COMPILER_LAUNCHER ${launcher})
endif()

# lld links several times faster than the default linker, but cannot do GCC's link-time optimization.
find_program(LLD ld.lld HINTS /usr/lib/llvm-19/bin)
if(LLD AND NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION)
    get_filename_component(lld_folder ${LLD} DIRECTORY)
    add_link_options(-B${lld_folder} -fuse-ld=lld)
endif()
