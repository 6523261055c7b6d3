// Puts a module's symbols and data into an object.
#pragma once

#include <vector>

#include "ir/graph/module.h"
#include "objfile/object.h"

namespace bc::driver {

// All are undefined until their data or code is added.
void add_symbols(objfile::Object& object, const ir::Module& module);

// `is_kept` has an entry for each symbol, or none to keep everything.
void add_data(objfile::Object& object, const ir::Module& module, const std::vector<bool>& is_kept);

// Code that calls a thread-local symbol, or reads it as plain memory, means the system's helper for
// finding it. This makes it say so.
void name_thread_local_helper(objfile::Object& object);

}  // namespace bc::driver
