# What `cmake --install` and scripts/package lay out.

# In /usr/local/bin, bc would hide the calculator of that name from every script on the machine.
if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
    set(CMAKE_INSTALL_PREFIX /opt/bc CACHE PATH "Where to install" FORCE)
endif()

install(SCRIPT cmake/CheckDestination.cmake)
install(TARGETS bc DESTINATION bin)
install(CODE [[file(CREATE_LINK bc "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/bin/blc" SYMBOLIC)]])

# These names cannot be the calculator's.
set(manual share/doc/bc-biscuit)
install(FILES README.md LICENSE DESTINATION ${manual} OPTIONAL)
install(DIRECTORY docs DESTINATION ${manual})
install(DIRECTORY scripts/completion DESTINATION share/bc-biscuit)
install(FILES scripts/gdb_printers.py DESTINATION share/bc-biscuit)

# The notices of what a static bc holds, as Debian records them, and the licences that they cite.
foreach(package IN ITEMS libasmjit-dev libzydis-dev libzycore-dev libmimalloc-dev libyaml-cpp-dev
        libfmt-dev robin-map-dev libc6 gcc-12-base)
    install(FILES /usr/share/doc/${package}/copyright DESTINATION ${manual}/licences
        RENAME ${package}.txt OPTIONAL)
endforeach()
foreach(licence IN ITEMS LGPL-2.1 GPL-3)
    install(FILES /usr/share/common-licenses/${licence} DESTINATION ${manual}/licences OPTIONAL)
endforeach()
