#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "driver/session.h"

int main(int argc, char** argv) {
    const std::vector<std::string> words(argv, argv + argc);
    bc::driver::Session session;
    const int status = session.run(words);
    // Leaving at once spares the time to take the session apart.
    std::fflush(nullptr);
    std::_Exit(status);
}
