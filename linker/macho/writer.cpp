#include "linker/macho/writer.h"

#include <fmt/core.h>

#include <algorithm>

#include "linker/contents.h"
#include "linker/macho/loader_tables.h"
#include "linker/macho/platform.h"
#include "linker/macho/signature.h"
#include "support/files.h"

namespace bc::linker::macho {
namespace {

using namespace objfile::macho;

namespace header_flag {
constexpr uint32_t linked_by_library = 0x85;  // Each import names its library, and dyld binds them.
constexpr uint32_t passes_nothing_on = 0x10'0000;
constexpr uint32_t position_independent = 0x20'0000;
constexpr uint32_t has_descriptors = 0x80'0000;
}  // namespace header_flag

using Uuid = std::array<uint64_t, 2>;

// Debuggers match a file with its symbols by this, so it follows from the contents.
Uuid uuid_of(std::span<const uint8_t> file) {
    const std::string_view text(reinterpret_cast<const char*>(file.data()), file.size());
    const std::hash<std::string_view> hash;
    return {hash(text.substr(0, text.size() / 2)), hash(text.substr(text.size() / 2))};
}

// dyld may refuse a file that names a run path twice.
std::vector<std::string> run_paths_of(const Options& options) {
    constexpr std::string_view origin = "$ORIGIN";
    std::vector<std::string> paths;
    for (std::string path : options.run_paths) {
        if (path.starts_with(origin)) path.replace(0, origin.size(), "@loader_path");
        if (std::ranges::find(paths, path) == paths.end()) paths.push_back(std::move(path));
    }
    return paths;
}

class Writer {
public:
    explicit Writer(Image& image)
        : image_(image),
          options_(image.options()),
          is_executable_(options_.kind != OutputKind::shared_library),
          is_signed_(options_.target.arch == Arch::arm64),
          tables_(image),
          signing_{file_name_of(options_.output_path), 0, 0, is_executable_} {}

    ByteBuffer write(ThreadPool& pool) {
        // The size of the head does not depend on the addresses in it. The room after it lets
        // Apple's tools add a command.
        arrange(0);
        arrange(head({}).size() + 256);
        image_.locate_symbols(base(), [&](std::string_view) { return base(); });
        tables_.make(segments_);

        Segment& last = segments_.back().header;
        signing_.signed_size =
            last.file_offset + align_up(tables_.bytes().size(), is_signed_ ? 16 : 1);
        const uint64_t size = signing_.signed_size + (is_signed_ ? signing_.signature_size() : 0);
        last.file_size = size - last.file_offset;
        last.memory_size = align_up(last.file_size, page_size(options_.target.arch));

        ByteBuffer buffer(size);
        const std::span<uint8_t> file = buffer.bytes();
        write_contents(image_, file, pool, [&] {
            objfile::store_all(&file[last.file_offset], tables_.bytes());
            tables_.write_descriptors(file);
        });
        objfile::store_all(file.data(), head(uuid_of(file)));
        if (is_signed_) signing_.sign(file, pool);
        return buffer;
    }

private:
    // An executable keeps the first 4 GB unmapped.
    uint64_t base() const { return is_executable_ ? uint64_t{1} << 32 : 0; }

    void arrange(uint64_t head_size) {
        segments_ = arrange_segments(image_, base(), head_size);
        signing_.code_size = segments_.front().header.file_size;
        if (!is_executable_) return;
        segments_.insert(segments_.begin(),
                         {{.name = make_name("__PAGEZERO"), .memory_size = base()}, {}});
    }

    void add_paths(Commands& commands) const {
        if (is_executable_) {
            commands.add_path(Command::load_loader, "/usr/lib/dyld");
        } else {
            commands.add_dylib(Command::identify_dylib,
                               options_.soname.empty()
                                   ? fmt::format("@rpath/{}", signing_.identifier)
                                   : options_.soname);
        }
        for (const std::string_view name : image_.program().libraries())
            commands.add_dylib(Command::load_dylib, name);
        for (const std::string& path : run_paths_of(options_))
            commands.add_path(Command::run_path, path);
    }

    std::vector<uint8_t> head(const Uuid& uuid) const {
        using namespace header_flag;
        Commands commands;
        for (const LoadedSegment& segment : segments_)
            commands.add_segment(segment.header, segment.sections);
        tables_.add_commands(commands);
        commands.add(Command::uuid, uuid);
        commands.add_build_version();
        if (is_executable_) {
            const uint64_t entry = image_.address_of(image_.program().find(entry_name)->symbol);
            commands.add(Command::main, std::array<uint64_t, 2>{entry - base(), 0});
        }
        add_paths(commands);
        if (is_signed_) {
            commands.add(
                Command::code_signature,
                std::array{static_cast<uint32_t>(signing_.signed_size), signing_.signature_size()});
        }
        return commands.finish(
            options_.target.arch, is_executable_ ? FileType::executable : FileType::dylib,
            linked_by_library | (is_executable_ ? position_independent : passes_nothing_on) |
                (tables_.has_descriptors() ? has_descriptors : 0));
    }

    Image& image_;
    const Options& options_;
    bool is_executable_;
    bool is_signed_;
    LoaderTables tables_;
    Signing signing_;
    std::vector<LoadedSegment> segments_;
};

}  // namespace

ByteBuffer write_image(Image& image, ThreadPool& pool) {
    return Writer(image).write(pool);
}

}  // namespace bc::linker::macho
