// Writes loads, stores, copies and fills in their simplest form.
#pragma once

#include "ir/opt/algebra/algebra.h"
#include "ir/opt/analysis/program_facts.h"

namespace bc::ir {

NodeId make_load(Algebra& algebra, Writer& out, const ProgramFacts& program, Type type,
                 NodeId address, int64_t offset);
void make_store(Algebra& algebra, Writer& out, NodeId address, NodeId value, int64_t offset);
void make_copy(Algebra& algebra, Writer& out, const ProgramFacts& program, NodeId to, NodeId from,
               int64_t size);
// Writes a call of memcpy or memset as a copy or a fill, if it comes down to a short one.
bool expand_memory_call(Algebra& algebra, Writer& out, const ProgramFacts& program,
                        CFunction callee, std::span<const NodeId> arguments);

}  // namespace bc::ir
