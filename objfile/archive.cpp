// The first members are tables: an index of symbols, and GNU's long names. A name that does not fit
// its header is "/OFFSET" among those, or BSD's "#1/LENGTH" with the name before the contents.
#include "objfile/archive.h"

#include <charconv>

namespace bc::objfile {
namespace {

using namespace std::string_view_literals;

// A member's header is text in fixed columns.
constexpr uint64_t header_size = 60;
constexpr size_t name_width = 16;
constexpr size_t size_column = 48;
constexpr size_t size_width = 10;

uint64_t decimal(std::string_view text, FileView file) {
    uint64_t value = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc()) {
        file.damaged("a member's header has no number where one belongs");
    }
    return value;
}

template <typename Word>
uint64_t big_endian(FileView table, uint64_t index) {
    uint64_t value = 0;
    for (const uint8_t byte : table.part(index * sizeof(Word), sizeof(Word)).bytes()) {
        value = value << 8 | byte;
    }
    return value;
}

bool is_table(std::string_view name) {
    return name == "/" || name == "//" || name == "/SYM64/" || name.starts_with("__.SYMDEF");
}

}  // namespace

Archive::Archive(FileView file)
    : file_(file), long_names_(file.part(0, 0)), thin_(file.text().starts_with("!<thin>")) {
    while (first_member_ < file.size()) {
        const Member member = member_at(first_member_);
        if (!is_table(member.name)) break;
        first_member_ = member.next;
        if (member.name == "//") {
            long_names_ = member.contents;
        } else if (has_index_) {
            continue;  // Windows repeats the index in another layout.
        } else if (member.name == "/") {
            read_gnu_index<uint32_t>(member.contents);
        } else if (member.name == "/SYM64/") {
            read_gnu_index<uint64_t>(member.contents);
        } else if (!member.name.starts_with("__.SYMDEF_64")) {
            read_bsd_index(member.contents);
        }
    }
}

template <typename Word>
void Archive::read_gnu_index(FileView table) {
    const uint64_t count = big_endian<Word>(table, 0);
    if (count > table.size()) table.damaged("its index is cut short");
    uint64_t name = (count + 1) * sizeof(Word);
    for (uint64_t entry = 1; entry <= count; ++entry) {
        index_.push_back({table.string_at(name), big_endian<Word>(table, entry)});
        name += index_.back().symbol.size() + 1;
    }
    has_index_ = true;
}

void Archive::read_bsd_index(FileView table) {
    struct Entry {
        uint32_t name, member;
    };
    const FileView entries = table.part(4, table.read<uint32_t>(0));
    const FileView names = table.from(entries.size() + 8);
    for (uint32_t index = 0; index < entries.count<Entry>(); ++index) {
        const auto entry = entries.element<Entry>(index);
        index_.push_back({names.string_at(entry.name), entry.member});
    }
    has_index_ = true;
}

std::vector<uint64_t> Archive::member_offsets() const {
    std::vector<uint64_t> offsets;
    for (uint64_t offset = first_member_; offset < file_.size(); offset = member_at(offset).next) {
        offsets.push_back(offset);
    }
    return offsets;
}

Archive::Member Archive::member_at(uint64_t offset) const {
    const std::string_view header = file_.part(offset, header_size).text();
    if (!header.ends_with("`\n")) file_.damaged("a member has no header");
    std::string_view name = header.substr(0, header.find_last_not_of(' ', name_width - 1) + 1);
    const uint64_t size =
        thin_ && !is_table(name) ? 0 : decimal(header.substr(size_column, size_width), file_);
    FileView contents = file_.part(offset + header_size, size);
    if (name.starts_with("#1/")) {
        const uint64_t length = decimal(name.substr(3), file_);
        name = contents.part(0, length).string_at(0);
        contents = contents.from(length);
    } else if (!is_table(name)) {
        if (name.starts_with('/')) {
            name = long_names_.from(decimal(name.substr(1), file_)).text();
            name = name.substr(0, name.find_first_of("\n\0"sv));
        }
        if (name.ends_with('/')) name.remove_suffix(1);
    }
    return {name, contents, align_up(offset + header_size + size, 2)};
}

}  // namespace bc::objfile
