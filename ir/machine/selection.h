// Instruction selection, as far as it is the same for every target.
//
// The nodes are visited last to first, and a pure one is selected only if an instruction has asked
// for its register. So a back end folds a node into its user simply by not asking.
#pragma once

#include <cstdint>

#include "ir/graph/graph.h"
#include "ir/machine/backend.h"
#include "ir/machine/function.h"

namespace bc::ir::machine {

// Two of these, and a frame's size, still add up to a 32-bit displacement.
constexpr unsigned small_offset_bits = 28;

class Selection {
public:
    Selection(const Module& module, const Settings& settings, const Backend& backend,
              Function& function)
        : module_(module),
          settings_(settings),
          backend_(backend),
          registers_(backend.registers()),
          function_(function) {}

    // Fills the function anew. It refers to the graph until it is encoded.
    void run(const Graph& graph);

    const Graph& graph() const { return *graph_; }
    const Node& operator[](NodeId id) const { return (*graph_)[id]; }
    const Module& module() const { return module_; }
    const Settings& settings() const { return settings_; }
    const RegisterFile& registers() const { return registers_; }
    Function& function() { return function_; }

    // The register that holds a value. For a leaf this emits an instruction, so get the operands
    // before emitting their user.
    Reg use(NodeId id) {
        const Node& node = (*this)[id];
        if (node.role() == Role::leaf || node.op == Op::truncate) return use_indirectly(id);
        return def(id);
    }
    // The register that a node's instructions must write.
    Reg def(NodeId id) {
        Reg& reg = node_registers_[id];
        if (!reg) reg = temporary((*this)[id].type);
        return reg;
    }
    bool is_wanted(NodeId id) const { return static_cast<bool>(node_registers_[id]); }
    Reg temporary(Type type) { return function_.registers.add({type, {}}); }

    // The reference lasts until the next instruction is emitted.
    Instruction& emit(Opcode opcode, Type type, Reg def = {}, Reg first = {}) {
        Instruction& instruction = function_.instructions.emplace_back();
        instruction.opcode = opcode;
        instruction.type = type;
        instruction.def = def;
        instruction.uses[0] = first;
        instruction.position = position_;
        return instruction;
    }
    void copy(Type type, Reg to, Reg from);
    // Puts a value into a given register.
    void copy(Reg to, NodeId value);
    Reg constant(Type type, int64_t bits);
    Reg address_value(const Address& address);
    void fix(Instruction& instruction, RegSet reads, RegSet writes);
    // The instruction that makes a leaf.
    Instruction make_leaf(Reg to, const Node& leaf) const;

    // Whether the node is computed in the current block, so that repeating it here is no loss.
    bool is_local(NodeId id) const { return (*this)[id].block == block_; }
    // Whether the current node is its only user, and may absorb it.
    bool can_fold(NodeId id) const { return (*this)[id].use_count == 1 && is_local(id); }
    // The same, for a load that would read the same here.
    bool can_fold_load(NodeId id) const {
        const Node& node = (*this)[id];
        return node.op == Op::load && node.use_count == 1 && node.state == state_;
    }
    // Whether the user of a condition should make the comparison itself, to have it in the flags.
    bool can_repeat_compare(NodeId id) const {
        return (*this)[id].op == Op::compare && (settings_.optimize || is_local(id));
    }
    // Whether code reaches the symbol by its distance alone.
    bool is_near(SymbolId id) const;
    // For `Opcode::address` and `Opcode::call`, which reach any symbol.
    Address symbol_address(SymbolId id) const {
        return Address::of(id, is_near(id) ? Anchor::symbol : Anchor::imported);
    }

    // Takes constants that are added to `address` into `offset`, while that stays small.
    NodeId strip_offset(NodeId address, int64_t& offset) const;
    // An address without an index. Its displacement leaves room to add a few thousand bytes.
    Address simple_address(NodeId address, int64_t offset = 0);

private:
    Reg use_indirectly(NodeId id);
    void select_block(BlockId id);
    void select(NodeId id, const Node& node);
    void select_jump(const Node& node);
    void select_switch(const Node& node);
    void number_phis();
    Reg phi_input(NodeId phi) const { return Reg(node_registers_[phi].index() + 1); }

    const Module& module_;
    const Settings& settings_;
    const Backend& backend_;
    const RegisterFile& registers_;
    Function& function_;
    const Graph* graph_ = nullptr;
    IdVector<NodeId, Reg> node_registers_;
    BlockId block_;
    NodeId state_;
    uint32_t position_ = 0;
};

}  // namespace bc::ir::machine
