// Where the checker stands: in which scope and function, for which thread. Every part of the
// checker is a set of functions that take one of these.
#pragma once

#include <fmt/core.h>

#include <string>
#include <utility>
#include <vector>

#include "frontend/check/program.h"
#include "frontend/modules/scope.h"
#include "frontend/syntax/names.h"

namespace bc::frontend {

using syntax::NodeId;
using Offset = uint32_t;  // In the file being checked.

// Ends the checking of a declaration or a body. Either its error has been reported, or the thread
// was speculating.
struct Stop {};

// A checked expression and where it was written.
struct Operand {
    Expr* expr;
    Offset at;

    const Type* type() const { return expr->type; }
};

struct Environment;
struct GeneratorState;

struct LoopState {
    bool is_left = false;       // By a `break` that can be reached.
    bool is_continued = false;  // Likewise.
    bool is_parallel = false;
};

// The body being checked.
struct FunctionState {
    Function& function;
    const Type* result = nullptr;
    uint32_t local_count = 0;
    uint32_t unrolled_copies = 0;
    uint64_t variable_bytes = 0;
    bool is_reachable = true;
    bool is_run_expression = false;
    bool in_loop_header = false;
    bool may_leave = false;           // A `catch` may leave in the middle of the current statement.
    bool can_suspend = true;          // Nothing is half evaluated around the current statement.
    NodeId leading_value = {};        // What the current statement evaluates before all else.
    bool has_unchecked_code = false;  // Which may be all that mentions some name.
    std::vector<const Decl*> locals = {};  // Those to warn of if nothing mentions them.
    std::vector<Captured> captured = {};
    LoopState* loop = nullptr;
    Expr* caught_error = nullptr;
    StmtList* prelude = nullptr;           // Goes before the current statement, in its block.
    std::vector<Local*> temporaries = {};  // The flags of those of the open full expressions.
    uint64_t moved_on_this_path = 0;       // Parameters, as bits.
    uint64_t moved_parameters = 0;
    Constant* name_text = nullptr;
    Local* jobs = nullptr;
    Environment* environment = nullptr;  // Of a parallel body.
    GeneratorState* generator = nullptr;
};

class Context {
public:
    Context(Program& of_program, Worker& of_worker, Scope& start)
        : program(of_program),
          types(program.types),
          worker(of_worker),
          unit(*start.unit),
          tree(*unit.tree),
          scope(&start) {}

    // For a declaration elsewhere, which may be in another file.
    Context elsewhere(Scope& other) const { return {program, worker, other}; }
    Scope* make_scope(ScopeKind kind) const {
        return make<Scope>(kind, scope, &unit, scope->function);
    }

    template <typename T, typename... Arguments>
    T* make(Arguments&&... arguments) const {
        return worker.arena.make<T>(std::forward<Arguments>(arguments)...);
    }

    Offset offset_of(NodeId node) const { return tree[node].offset; }
    Location locate(Offset at) const { return {unit.file, at}; }
    std::string_view text_of(Name name) const { return program.names.text(name); }

    bool in_instance() const { return scope->function && scope->function->nearest_instance(); }
    // In the library, and in the structs that generic code makes, only what is used is checked.
    bool is_checked_whole() const { return !unit.is_library && !in_instance(); }

    // Call it before changing anything that another thread could see.
    void require_exclusive() const {
        if (worker.is_speculating) stop();
    }

    // The same, unless the change is to this.
    void require_own(const Static& target) const {
        if (!target.is_proposed) require_exclusive();
    }
    // Where an addition to the shared state goes, if not there at once.
    Proposals* proposals() const {
        if (worker.proposals.is_full()) require_exclusive();
        return worker.is_speculating ? &worker.proposals : nullptr;
    }

    // Types and names among the arguments are spelled out, in quotes.
    template <typename... Arguments>
    std::string format(std::string_view text, const Arguments&... arguments) const {
        return fill_in(text, shown(arguments)...);
    }
    template <typename... Arguments>
    [[noreturn, gnu::cold, gnu::noinline]] void fail(Offset at, ErrorCode code,
                                                     std::string_view text,
                                                     const Arguments&... arguments) const {
        fail({code, locate(at), format(text, arguments...)});
    }
    [[noreturn]] void fail(Diagnostic error) const;
    [[noreturn]] static void stop();
    // The library's own code draws none.
    void warn(Offset at, std::string text) const;

    Program& program;
    TypeTable& types;
    Worker& worker;
    const Unit& unit;
    const syntax::Tree& tree;
    Scope* scope;
    FunctionState* function = nullptr;  // Absent outside a body.
    bool is_unevaluated = false;        // Inside `sizeof` and its kin.
    bool is_in_user_conversion = false;
    const Type* base_being_built = nullptr;  // As part of a compound, and so it may be abstract.

private:
    template <typename... Arguments>
    static std::string fill_in(std::string_view text, const Arguments&... arguments) {
        return fmt::vformat(text, fmt::make_format_args(arguments...));
    }
    std::string shown(const Type* type) const;
    std::string shown(Name name) const;
    template <typename T>
        requires(!std::is_convertible_v<T, const Type*>)
    static auto shown(const T& value) {
        return value;
    }
};

// Notes that something is being checked, for as long as it lives.
class InProgress {
public:
    InProgress(const Context& context, Dependency dependency);
    InProgress(const InProgress&) = delete;
    InProgress& operator=(const InProgress&) = delete;
    ~InProgress();

private:
    std::vector<Dependency>* stack_;
};

// `subject` is needed at `use`, but is still in progress.
[[noreturn]] void fail_cycle(const Context& context, const void* subject, Location use,
                             std::string text);

// Moves a state to `failed` if the scope is left before it has moved on from the working one.
template <typename State>
class Attempt {
public:
    Attempt(State& state, State working) : state_(state), working_(working) { state = working; }
    Attempt(const Attempt&) = delete;
    Attempt& operator=(const Attempt&) = delete;
    ~Attempt() {
        if (state_ == working_) state_ = State::failed;
    }

private:
    State& state_;
    State working_;
};

}  // namespace bc::frontend
