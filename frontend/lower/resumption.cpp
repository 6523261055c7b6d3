// How a generator stops and goes on. Its frame holds the number of the point to resume at, or 0.
//
// A jump straight to that point could enter the middle of a loop, and the optimizer understands
// only loops with one way in. So the way there leads through the head of each loop around the
// point, and each head looks at the number again.

#include "frontend/lower/lowering.h"

namespace bc::frontend::lower {
namespace {

Place resume_point(Lowering& lowering) {
    return Place{lowering.builder.parameter(0)} + resume_point_offset;
}

// Makes a block for each resume point among the statements, or for the outermost loop around it.
void find_targets(Lowering& lowering, const Stmt* statements, std::vector<ir::SwitchCase>& cases) {
    const auto add = [&](uint32_t first, uint32_t count) {
        if (count == 0) return;
        lowering.scratch.resume_blocks[first] = lowering.builder.make_block();
        cases.push_back({first, first + count - 1, lowering.scratch.resume_blocks[first]});
    };
    const auto search = [&](const Stmt* inner) { find_targets(lowering, inner, cases); };
    for (const Stmt* statement = statements; statement; statement = statement->next) {
        if (const auto* suspend = statement->as<Suspend>()) add(suspend->number, 1);
        if (const auto* loop = statement->as<Loop>())
            add(loop->first_suspension, loop->suspension_count);
        if (const auto* block = statement->as<Block>()) search(block->statements);
        if (const auto* unrolled = statement->as<UnrolledLoop>()) search(unrolled->copies);
        if (const auto* branch = statement->as<If>()) {
            search(branch->if_true);
            search(branch->if_false);
        }
        if (const auto* choice = statement->as<Switch>()) {
            for (const Stmt* body : choice->bodies) search(body);
            search(choice->otherwise);
        }
    }
}

}  // namespace

void dispatch_resumption(Lowering& lowering, const Stmt* statements) {
    std::vector<ir::SwitchCase> cases;
    find_targets(lowering, statements, cases);
    const Place point = resume_point(lowering);
    const BlockId start = lowering.builder.make_block();
    lowering.builder.switch_on(lowering.builder.load(ir::Type::i32, point.base, point.offset),
                               cases, start);
    lowering.builder.start(start);
}

void lower_suspend(Lowering& lowering, const Suspend& statement) {
    ir::Builder& builder = lowering.builder;
    lowering.store(resume_point(lowering), builder.constant(ir::Type::i32, statement.number));
    builder.ret(builder.constant(ir::Type::i8, 1));
    builder.start(lowering.scratch.resume_blocks[statement.number]);
    lowering.store(resume_point(lowering), builder.constant(ir::Type::i32, 0));
}

}  // namespace bc::frontend::lower
