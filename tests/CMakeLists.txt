# Registers the three kinds of test. Each is found by its place, so adding a test is adding a file.

find_package(Catch2 2 REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# Unit tests: one executable for each folder of unit/, linked with the library of that name. They
# are compiled without optimization, which takes a third of the time.
add_library(unit_main STATIC unit/main.cpp)
target_link_libraries(unit_main PUBLIC Catch2::Catch2 bc_warnings)
target_compile_options(unit_main PUBLIC -O0)
target_compile_definitions(unit_main PUBLIC CATCH_CONFIG_FAST_COMPILE)
bc_expose_headers(unit_main PUBLIC tests)

file(GLOB unit_folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit unit/*)
foreach(folder IN LISTS unit_folders)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS unit/${folder}/*.cpp)
    if(sources)
        bc_join_sources(units ${sources})
        add_executable(test_${folder} ${units})
        target_link_libraries(test_${folder} PRIVATE unit_main bc_${folder})
        add_test(NAME unit/${folder} COMMAND test_${folder} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    endif()
endforeach()

# The tests of a back end run the code that it makes.
foreach(test IN ITEMS test_backend-x64 test_backend-arm64)
    if(TARGET ${test})
        target_link_libraries(${test} PRIVATE bc_linker)
    endif()
endforeach()

add_executable(link tools/link.cpp)
target_link_libraries(link PRIVATE bc_linker bc_warnings)

# libFuzzer targets, which scripts/sanitize builds and runs.
if(BC_SANITIZE MATCHES fuzzer)
    file(GLOB fuzz_sources CONFIGURE_DEPENDS libfuzzer/*.cpp)
    foreach(source IN LISTS fuzz_sources)
        get_filename_component(name ${source} NAME_WE)
        add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
        target_link_libraries(fuzz_${name} PRIVATE bc_driver bc_warnings)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    endforeach()
endif()

if(NOT TARGET bc)
    return()
endif()

function(bc_python_test name)
    add_test(NAME ${name} COMMAND Python3::Interpreter -B ${ARGN}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT BC=${PROJECT_BINARY_DIR}/bc)
endfunction()

# File tests: each folder of conformance/ and cases/, in each mode. See harness/cases.py.
set(modes debug run release debuggable-release static
    arm64 arm64-release windows windows-release macos macos-arm64)
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} conformance/* cases/*)
foreach(suite IN LISTS suites)
    if(IS_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${suite})
        foreach(mode IN LISTS modes)
            bc_python_test(${suite}/${mode} ${PROJECT_SOURCE_DIR}/scripts/file-tests ${suite}
                --modes ${mode} --jobs 1)
            set_tests_properties(${suite}/${mode} PROPERTIES SKIP_RETURN_CODE 77)
        endforeach()
    endif()
endforeach()

# System tests: Python unittest files that drive bc together with other tools.
file(GLOB scripts CONFIGURE_DEPENDS system/test_*.py)
foreach(script IN LISTS scripts)
    get_filename_component(name ${script} NAME_WE)
    bc_python_test(system/${name} -m unittest system.${name})
endforeach()
