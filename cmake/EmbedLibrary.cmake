# Writes OUTPUT, the C++ table of the files that LISTING names. Run from the repository's root.

file(STRINGS ${LISTING} paths)
string(REPLACE "\\;" ";" paths "${paths}")
list(SORT paths)
list(LENGTH paths count)
string(REPEAT "\\0" 64 padding)

set(entries "")
foreach(path IN LISTS paths)
    file(READ ${path} text)
    string(REGEX REPLACE "^lib/" "" name ${path})
    string(APPEND entries "{\"${name}\", unpadded(R\"embedded(${text})embedded\" \"${padding}\")},\n")
endforeach()

file(WRITE ${OUTPUT} "#include \"driver/embedded_library.h\"

#include <array>

namespace bc::driver {

template <size_t size>
static constexpr std::string_view unpadded(const char (&text)[size]) { return {text, size - 65}; }

static constexpr std::array<EmbeddedFile, ${count}> files = {{
${entries}}};

std::span<const EmbeddedFile> embedded_library() { return files; }

}
")
