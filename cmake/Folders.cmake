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

# Makes the library bc_FOLDER from every source file below the folder. The other arguments are the
# libraries that it may use.
function(bc_folder folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    list(FILTER sources EXCLUDE REGEX "/driver/main\\.cpp$")
    if(NOT sources)
        add_library(bc_${folder} INTERFACE)
        target_link_libraries(bc_${folder} INTERFACE ${ARGN})
        bc_expose_headers(bc_${folder} INTERFACE ${folder})
        return()
    endif()
    add_library(bc_${folder} STATIC ${sources})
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

# Compiles the sources of each subfolder as a few large units. The front end is many small files
# that call each other for every node: this way it builds in a third of the time, and the calls can
# be inlined. It asks that names private to a file be unique within the subfolder.
function(bc_compile_together target files_per_unit)
    get_target_property(sources ${target} SOURCES)
    foreach(source ${sources})
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME name)
        math(EXPR unit "0${count_${name}} / ${files_per_unit}")
        math(EXPR count_${name} "0${count_${name}} + 1")
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${name}_${unit})
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()
