cmake_minimum_required(VERSION 3.20)
project(bc LANGUAGES C CXX)

option(BC_STATIC "Link bc statically, with the sources that scripts/fetch-sources unpacks" OFF)
option(BC_TESTS "Build the unit tests and register all tests" ON)
option(BC_WERROR "Treat warnings as errors, as the scripts do" OFF)
set(BC_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(cmake/Compiler.cmake)
include(cmake/Packages.cmake)
include(cmake/Folders.cmake)

# Each folder, and what it may use.
bc_folder(support bc::fmt tsl::robin_map Threads::Threads ${CMAKE_DL_LIBS})
bc_folder(ir bc_support)
bc_folder(objfile bc_support bc::yaml)
bc_folder(backend-x64 bc_ir bc_objfile bc::asmjit bc::zydis)
bc_folder(backend-arm64 bc_ir bc_objfile bc::asmjit)
bc_folder(linker bc_objfile bc::asmjit)
bc_folder(frontend bc_ir bc::yaml)
bc_folder(driver bc_frontend bc_backend-x64 bc_backend-arm64 bc_linker bc_embedded_library)

file(GLOB_RECURSE library_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} lib/*)
list(FILTER library_files EXCLUDE REGEX "\\.test\\.bl$")
bc_embed_library(bc_embedded_library ${library_files})

add_executable(bc driver/main.cpp)
target_link_libraries(bc PRIVATE bc_driver bc_warnings bc::allocator)
target_link_options(bc PRIVATE LINKER:--gc-sections)
if(BC_STATIC)
    # Static start-up code registers the unwind tables, and the first exception then sorts them for
    # 3 ms. It skips that if these two are null, and the linker's index serves.
    target_link_options(bc PRIVATE -static LINKER:--eh-frame-hdr
        LINKER:--defsym=__register_frame_info=0 LINKER:--defsym=__deregister_frame_info=0)
endif()
include(cmake/Install.cmake)

if(BC_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
