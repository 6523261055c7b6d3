# Turns the repository's folders into libraries.

# Lets `target`, and what links to it, include "FOLDER/...". The repository's root is never on the
# include path, only a directory with a link to each folder in use, so including a header from any
# other folder does not compile.
function(bc_expose_headers target scope folder)
    set(directory ${PROJECT_BINARY_DIR}/headers/of-${folder})
    file(MAKE_DIRECTORY ${directory})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${directory}/${folder} SYMBOLIC)
    target_include_directories(${target} ${scope} ${directory})
endfunction()

# Compiles the sources of each subfolder as one unit, or a few. Small files spend most of their time
# on the same headers, so this builds three times faster, and lets calls between them be inlined. It
# asks that the names which are private to a file be unique within its subfolder.
# The units name their files from the root, so that all checkouts share their ccache entries.
function(bc_join_sources result)
    set(names "")
    foreach(source IN LISTS ARGN)
        file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${source})
        cmake_path(GET path PARENT_PATH folder)
        string(MAKE_C_IDENTIFIER ${folder} folder)
        math(EXPR part "0${count_${folder}} / 24")
        math(EXPR count_${folder} "0${count_${folder}} + 1")
        list(APPEND names ${folder}_${part})
        string(APPEND text_${folder}_${part} "#include \"${path}\"\n")
    endforeach()
    list(REMOVE_DUPLICATES names)
    set(units "")
    foreach(name IN LISTS names)
        file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/units/${name}.cpp CONTENT "${text_${name}}")
        list(APPEND units ${PROJECT_BINARY_DIR}/units/${name}.cpp)
    endforeach()
    set(${result} ${units} PARENT_SCOPE)
endfunction()

# Makes the library bc_FOLDER from every source file below the folder. The other arguments are the
# libraries that it may use.
function(bc_folder folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    list(FILTER sources EXCLUDE REGEX "/driver/main\\.cpp$")
    bc_join_sources(units ${sources})
    add_library(bc_${folder} STATIC ${units})
    target_link_libraries(bc_${folder} PUBLIC ${ARGN} PRIVATE bc_warnings)
    bc_expose_headers(bc_${folder} PUBLIC ${folder})
endfunction()

# Makes a library that defines driver/embedded_library.h with the given files.
function(bc_embed_library target)
    set(listing ${PROJECT_BINARY_DIR}/embedded_library.txt)
    set(output ${PROJECT_BINARY_DIR}/embedded_library.cpp)
    set(script ${PROJECT_SOURCE_DIR}/cmake/EmbedLibrary.cmake)
    file(CONFIGURE OUTPUT ${listing} CONTENT "${ARGN}")
    add_custom_command(OUTPUT ${output}
        COMMAND ${CMAKE_COMMAND} -DLISTING=${listing} -DOUTPUT=${output} -P ${script}
        DEPENDS ${ARGN} ${listing} ${script}
        WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
        COMMENT "Embedding the standard library")
    add_library(${target} STATIC ${output})
    bc_expose_headers(${target} PRIVATE driver)
endfunction()
