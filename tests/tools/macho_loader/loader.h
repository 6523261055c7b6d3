// Runs a Mach-O executable on Linux, for tests: it does dyld's work, and stands glibc in for
// libSystem. It is in C so that it builds for AArch64 with just a C cross compiler.
#pragma once

// The address of one of libSystem's symbols, named without the underscore, or null.
void* system_symbol(const char* name);

// Gives the calling thread its copies of the thread-local variables.
void start_thread_locals(void);  // NOLINT(modernize-redundant-void-arg): this is C.

extern const char* executable_path;
