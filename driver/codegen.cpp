#include "driver/codegen.h"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "backend-arm64/backend.h"
#include "backend-x64/backend.h"
#include "driver/debug_tables.h"
#include "driver/object_data.h"
#include "driver/twins.h"
#include "ir/graph/builder.h"
#include "ir/graph/printer.h"
#include "ir/graph/verifier.h"
#include "ir/machine/pipeline.h"
#include "ir/opt/program.h"
#include "objfile/unwind.h"
#include "support/crash_report.h"
#include "support/error.h"

namespace bc::driver {
namespace {

namespace machine = ir::machine;

// Each batch of functions becomes one section, whichever worker compiles it.
constexpr size_t debug_batch_size = 64;
constexpr size_t optimized_batch_size = 4;

machine::Settings settings_for(const CodegenOptions& options) {
    const Optimization level = options.optimization;
    return {.target = options.target,
            .optimize = level != Optimization::debug,
            .for_size = level == Optimization::release_small,
            .keep_frame_pointer =
                level == Optimization::debug || options.debug_info || options.code_map,
            .has_avx2 = options.cpu == Cpu::x86_64_v3,
            .shared_library = options.shared_library,
            .verify = options.verify,
            .keep_listing = options.assembly_text != nullptr};
}

std::unique_ptr<machine::Backend> make_backend(const machine::Settings& settings) {
    if (settings.target.arch == Arch::x86_64) return x64::make_backend(settings);
    return arm64::make_backend(settings);
}

// The memory that one thread uses for one function after another.
struct Worker {
    Worker(const ir::Module& module, const machine::Settings& settings)
        : backend(make_backend(settings)),
          builder(graph, backend->convention()),
          pipeline(module, settings, *backend) {}

    std::unique_ptr<machine::Backend> backend;
    ir::Graph graph;
    ir::Builder builder;
    machine::Pipeline pipeline;
    machine::Code code;
    FunctionVariables variables;
};

struct Listing {
    std::string ir;
    std::string assembly;
};

class CodeGenerator {
public:
    CodeGenerator(const ir::Module& module, const ir::FunctionSource& source,
                  const CodegenOptions& options, ThreadPool& pool)
        : module_(module),
          source_(source),
          options_(options),
          settings_(settings_for(options)),
          pool_(pool),
          workers_(pool.worker_count()) {}

    objfile::Object generate() {
        object_.target = options_.target;
        add_symbols(object_, module_);
        if (settings_.optimize) optimize();
        const std::vector<bool> is_kept = optimized_ ? optimized_->reached() : std::vector<bool>();
        for (uint32_t i = 0; i < module_.functions.size(); ++i) {
            if (!optimized_ || is_kept[module_.functions[i].symbol.index()])
                functions_.push_back(i);
        }
        gather_twins(functions_, module_);
        compile_functions();
        add_data(object_, module_, is_kept);
        debug_tables_->finish();
        if (options_.shared_library || options_.target.system == System::windows) {
            name_thread_local_helper(object_);
        }
        for (objfile::Symbol& symbol : object_.symbols) {
            if (!symbol.is_defined()) symbol.binding = objfile::Binding::global;
        }
        return std::move(object_);
    }

private:
    Worker& worker(unsigned index) {
        if (!workers_[index]) workers_[index] = std::make_unique<Worker>(module_, settings_);
        return *workers_[index];
    }

    std::string_view name_of(uint32_t function) const {
        return module_.symbols[module_.functions[function].symbol].name;
    }

    // A debug build is done with one function before it starts the next.
    FunctionVariables* variables_of(uint32_t function, unsigned worker_index) {
        if (!variables_.empty()) return &variables_[function];
        return options_.debug_info ? &worker(worker_index).variables : nullptr;
    }

    const ir::Graph& build(uint32_t function, unsigned worker_index) {
        Worker& builder = worker(worker_index);
        FunctionVariables* variables = variables_of(function, worker_index);
        if (variables) {
            variables->variables.clear();
            variables->scope_parents.assign(1, 0);
        }
        builder.builder.list_variables_in(options_.debug_info ? variables : nullptr);
        builder.builder.set_position(module_.functions[function].position);
        source_.build(function, worker_index, builder.builder);
        if (builder.builder.is_reachable()) builder.builder.trap();
        if (variables) variables->slot_count = static_cast<uint32_t>(builder.graph.slots.size());
        // Once inlined, the library's code should count as the line that called it.
        if (settings_.optimize && module_.functions[function].is_library) {
            for (ir::Node& node : builder.graph.nodes) node.position = {};
        }
        if (options_.verify) {
            if (const auto fault = ir::find_fault(builder.graph)) {
                internal_error(fmt::format("{}\n{}", *fault,
                                           print(builder.graph, module_, name_of(function))));
            }
        }
        return builder.graph;
    }

    void optimize() {
        if (options_.debug_info || options_.code_map) variables_.resize(module_.functions.size());
        optimized_.emplace(
            module_, *worker(0).backend,
            ir::OptimizedProgram::Options{settings_.for_size, options_.verify, variables_},
            [&](uint32_t function, unsigned worker) -> const ir::Graph& {
                return build(function, worker);
            },
            pool_);
    }

    size_t batch_size() const { return optimized_ ? optimized_batch_size : debug_batch_size; }

    void compile_functions() {
        const size_t batch_count = (functions_.size() + batch_size() - 1) / batch_size();
        // Code in memory needs no unwind tables. Elsewhere each batch has one, after all the code.
        object_.sections.resize(batch_count * (module_.thread_local_lookup ? 1 : 2));
        listings_.resize(batch_count);
        debug_tables_.emplace(object_, module_, source_, options_, batch_count);
        // Starting a thread takes longer than a few batches of debug code do.
        const size_t grain = !optimized_ && batch_count <= 4 ? 4 : 1;
        pool_.for_each(batch_count, grain,
                       [&](size_t batch, unsigned worker) { compile_batch(batch, worker); });
        for (const Listing& listing : listings_) {
            if (options_.ir_text != nullptr) *options_.ir_text += listing.ir;
            if (options_.assembly_text != nullptr) *options_.assembly_text += listing.assembly;
        }
    }

    void compile_batch(size_t batch, unsigned worker_index) {
        machine::Code& code = worker(worker_index).code;
        code.truncate(0);
        objfile::UnwindTable unwind_table(options_.target);
        TwinFinder twins;
        const size_t end = std::min((batch + 1) * batch_size(), functions_.size());
        if (!optimized_)
            source_.expect(std::span(functions_).first(end).subspan(batch * batch_size()));
        for (size_t i = batch * batch_size(); i < end; ++i) {
            const CompilingFunction compiling(name_of(functions_[i]));
            const uint32_t function = functions_[i];
            const ir::Graph& graph = optimized_ ? optimized_->finish(function, worker_index)
                                                : build(function, worker_index);
            const ir::Function& source = module_.functions[function];
            if (const ir::SymbolId twin = twins.find_or_keep(source, graph)) {
                share_code(source.symbol, twin);
            } else {
                compile(function, graph, batch, worker_index, unwind_table);
            }
        }

        debug_tables_->finish_batch(batch);
        objfile::Section& section = object_.sections[objfile::SectionId(batch)];
        section.alignment = machine::code_alignment;
        section.bytes.assign(code.bytes().begin(), code.bytes().end());
        section.relocations.reserve(code.references().size());
        for (const machine::Reference& reference : code.references()) {
            section.relocations.push_back(
                {reference.offset, objfile::SymbolId(reference.symbol.index()), reference.addend,
                 static_cast<objfile::RelocationKind>(reference.kind)});
        }
        if (module_.thread_local_lookup) return;
        object_.sections[objfile::SectionId(listings_.size() + batch)] =
            unwind_table.finish(section);
    }

    // The code keeps its one name.
    void share_code(ir::SymbolId function, ir::SymbolId twin) {
        objfile::Symbol& symbol = object_.symbols[objfile::SymbolId(function.index())];
        symbol = object_.symbols[objfile::SymbolId(twin.index())];
        symbol.name = {};
    }

    machine::Extent emit(uint32_t function, const ir::Graph& graph, Worker& compiler) const {
        try {
            return compiler.pipeline.compile(graph, compiler.code);
        } catch (const Error& error) {
            const ir::SourcePosition start = module_.functions[function].position;
            throw Error(fmt::format("'{}', at {}:{}, cannot be compiled. {}", name_of(function),
                                    module_.files[start.file], start.line, error.what()));
        }
    }

    void compile(uint32_t function, const ir::Graph& graph, size_t batch, unsigned worker_index,
                 objfile::UnwindTable& unwind_table) {
        Worker& compiler = worker(worker_index);
        const machine::Extent extent = emit(function, graph, compiler);

        const objfile::SymbolId id(module_.functions[function].symbol.index());
        objfile::Symbol& symbol = object_.symbols[id];
        symbol.section = objfile::SectionId(batch);
        symbol.offset = extent.start;
        symbol.size = extent.instructions_end - extent.start;
        if (!module_.thread_local_lookup)
            unwind_table.add(id, extent.start, symbol.size, compiler.backend->frame_steps());
        FunctionVariables* variables = variables_of(function, worker_index);
        if (variables && optimized_)
            settle_variables(*variables, graph, module_.functions[function].position);
        const CompiledFunction compiled = {
            module_.functions[function], extent,
            compiler.code.marks(),       compiler.pipeline.positions(),
            compiler.backend->frame(),   variables};
        debug_tables_->add(batch, compiled);
        if (options_.lines != nullptr) list_lines(compiled, *options_.lines);
        if (options_.ir_text != nullptr) {
            listings_[batch].ir += print(graph, module_, name_of(function)) + '\n';
        }
        if (options_.assembly_text != nullptr) {
            listings_[batch].assembly +=
                fmt::format("{}:\n{}\n", name_of(function),
                            compiler.backend->disassemble(compiler.code, extent, module_));
        }
    }

    const ir::Module& module_;
    const ir::FunctionSource& source_;
    const CodegenOptions& options_;
    machine::Settings settings_;
    ThreadPool& pool_;
    std::vector<std::unique_ptr<Worker>> workers_;
    std::optional<ir::OptimizedProgram> optimized_;
    std::vector<FunctionVariables> variables_;  // Of an optimized build.
    std::vector<uint32_t> functions_;           // Those to compile.
    std::vector<Listing> listings_;             // One for each batch.
    objfile::Object object_;
    std::optional<DebugTables> debug_tables_;
};

}  // namespace

std::optional<Cpu> parse_cpu(std::string_view name, Target target) {
    if (name == "baseline") return Cpu::baseline;
    const bool is_x64 = target.arch == Arch::x86_64;
    if (name == "native") return is_x64 && x64::host_has_v3() ? Cpu::x86_64_v3 : Cpu::baseline;
    if (is_x64 && name == "x86-64") return Cpu::baseline;
    if (is_x64 && name == "x86-64-v3") return Cpu::x86_64_v3;
    return std::nullopt;
}

objfile::Object generate_code(const ir::Module& module, const ir::FunctionSource& source,
                              const CodegenOptions& options, ThreadPool& pool) {
    return CodeGenerator(module, source, options, pool).generate();
}

}  // namespace bc::driver
