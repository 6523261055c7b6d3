// Errors and warnings as data, and their layout as text.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "frontend/source/error_code.h"
#include "frontend/source/source_file.h"

namespace bc::frontend {

struct Note {
    Location location;
    std::string text;
};

struct Diagnostic {
    ErrorCode code = ErrorCode::none;
    Location location;  // Without a file for a message about the whole program.
    std::string text;
    std::vector<Note> notes = {};

    bool is_error() const { return code != ErrorCode::none; }
};

using Diagnostics = std::vector<Diagnostic>;

// The highest error number, or 0 if there are only warnings.
int exit_status(std::span<const Diagnostic> diagnostics);

// Declarations are checked on demand, and generic code many times. This sorts the messages by their
// place, and drops those that repeat.
void put_in_order(Diagnostics& diagnostics);

struct DiagnosticStyle {
    bool color = false;
    bool full_paths = false;
};

// The head, the source line among its neighbours with carets, and the same for each note.
std::string render(const Diagnostic& diagnostic, DiagnosticStyle style);

// One JSON object on one line, for editors.
std::string render_json(const Diagnostic& diagnostic);

}  // namespace bc::frontend
