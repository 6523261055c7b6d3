// Checks a loaded program: all of the user's code, and as much of the library as that reaches.
#pragma once

#include <deque>
#include <vector>

#include "frontend/check/context.h"
#include "frontend/check/host_image.h"
#include "support/thread_pool.h"

namespace bc::frontend {

// What the rest of the program hangs from.
struct Roots {
    Function* startup = nullptr;
    std::vector<Static*> exports;
    std::vector<Data*> shown_constants;  // For debuggers.
    std::vector<Function*> tests;        // In the order of `TEST_CASES`.
    Runtime runtime;
};

class Checker {
public:
    Checker(const Options& options, Interner& names, Loader& loader, ThreadPool& pool,
            CompileTimeHost& host, Diagnostics& diagnostics);

    // Says whether there was no error.
    bool run();

    const Roots& roots() const { return roots_; }
    uint32_t next_module_number() { return host_image_.next_module_number(); }

private:
    // A body that a thread has checked by itself, unless it gave up.
    struct Speculation {
        Body body;
        Findings findings;
        Proposals proposals;
    };

    template <typename Step>
    void attempt(Step step);
    Context global_context();
    bool has_errors() const;

    void check_declaration(Decl& decl);
    void find_roots();
    void check_waiting();
    void check_bodies(std::span<Function* const> functions);
    static void prefetch_results(std::span<const Speculation> results, size_t index);
    size_t check_batch(std::span<Function* const> batch, bool speculates);
    void speculate(Function& function, Worker& worker, Speculation& result);
    void collect(Findings& findings);
    void discover(Static& target);
    void count_global(const Data& global);

    Program program_;
    ThreadPool& pool_;
    HostImage host_image_;
    std::vector<Worker> workers_;
    Unit no_file_;  // For checking that belongs to no source file.
    syntax::Tree no_tree_;
    Roots roots_;

    size_t declarations_seen_ = 0;  // Of the loader's list.
    std::deque<Decl*> waiting_declarations_;
    std::vector<Function*> waiting_functions_;
    std::vector<Data*> waiting_data_;
    std::vector<const Decl*> unmentioned_;
    std::vector<Loan> loans_;
    uint64_t global_bytes_ = 0;
};

}  // namespace bc::frontend
