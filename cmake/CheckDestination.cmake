# Stops an installation that would replace another program: Unix's calculator, or the real blc.

foreach(name IN ITEMS bc blc)
    set(path "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/bin/${name}")
    if(EXISTS "${path}")
        file(STRINGS "${path}" mark REGEX "a compiler for version .* of the Biscuit" LIMIT_COUNT 1)
        if(NOT mark)
            message(FATAL_ERROR "${path} is another program. Install elsewhere, with --prefix.")
        endif()
    endif()
endforeach()
