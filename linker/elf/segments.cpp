// There are four loaded segments: read-only data, code, data that becomes read-only after loading,
// and writable data. They follow each other in the file without padding, and each starts a page
// further on in memory.
#include "linker/elf/segments.h"

#include <algorithm>
#include <array>

namespace bc::linker::elf {
namespace {

struct Load {
    Region last;
    uint32_t flags;
};

constexpr auto loads = std::to_array<Load>({
    {Region::call_frames, PF_R},
    {Region::stubs, PF_R | PF_X},
    {Region::slots, PF_R | PF_W},
    {Region::zeros, PF_R | PF_W},
});
constexpr size_t read_only_after_loading = 2;
constexpr size_t most_headers = loads.size() + 7;  // Each other type that `arrange` may add.
constexpr uint64_t smallest_page = 0x1000;
constexpr uint64_t largest_arm64_page = 0x1'0000;

class Arranger {
public:
    Arranger(Image& image, uint64_t base)
        : layout_(image.layout()),
          sections_(layout_.in_order()),
          base_(base),
          page_(image.options().target.arch == Arch::x86_64 ? smallest_page : largest_arm64_page) {
        for (const OutputSection* section : sections_)
            page_ = std::max<uint64_t>(page_, section->alignment);
    }

    Segments arrange() {
        std::vector<Elf64_Phdr> loaded;
        loaded.reserve(loads.size());
        for (const Load& load : loads) loaded.push_back(place_segment(load));
        for (; next_ < sections_.size(); ++next_) {
            sections_[next_]->file_offset = offset_;
            offset_ += sections_[next_]->size;
        }

        if (layout_.find(".interp")) add({.p_type = PT_PHDR, .p_flags = PF_R, .p_align = 8});
        add_section(PT_INTERP, PF_R, layout_.find(".interp"));
        for (const Elf64_Phdr& segment : loaded) {
            if (segment.p_memsz != 0) add(segment);
        }
        add_section(PT_DYNAMIC, PF_R | PF_W, layout_.find(".dynamic"));
        add_section(PT_GNU_EH_FRAME, PF_R, layout_.find(".eh_frame_hdr"));
        add_thread_block();
        add_read_only_after_loading(loaded[read_only_after_loading]);
        add({.p_type = PT_GNU_STACK, .p_flags = PF_R | PF_W, .p_align = 16});
        if (Elf64_Phdr& first = headers_.front(); first.p_type == PT_PHDR) {
            first.p_offset = sizeof(Elf64_Ehdr);
            first.p_vaddr = first.p_paddr = base_ + first.p_offset;
            first.p_filesz = first.p_memsz = headers_.size() * sizeof(Elf64_Phdr);
        }
        return {std::move(headers_), offset_};
    }

private:
    Elf64_Phdr place_segment(const Load& load) {
        const bool first = next_ == 0;
        if (!first) {
            offset_ = align_up(offset_, sections_[next_]->alignment);
            address_ = align_up(address_, page_) + offset_ % page_;
        }
        Elf64_Phdr segment{.p_type = PT_LOAD,
                           .p_flags = load.flags,
                           .p_offset = first ? 0 : offset_,
                           .p_vaddr = first ? base_ : address_,
                           .p_align = page_};
        for (; sections_[next_]->region <= load.last; ++next_) place(*sections_[next_]);
        segment.p_filesz = offset_ - segment.p_offset;
        segment.p_memsz = address_ - segment.p_vaddr;
        return segment;
    }

    // Thread-local zeros take no room: they have addresses only to give offsets.
    void place(OutputSection& section) {
        section.address = align_up(address_, section.alignment);
        section.file_offset = offset_ + (section.is_zero_filled() ? 0 : section.address - address_);
        if (section.region != Region::thread_zeros) address_ = section.end();
        if (!section.is_zero_filled()) offset_ = section.file_offset + section.size;
    }

    void add(Elf64_Phdr header) {
        header.p_paddr = header.p_vaddr;
        headers_.push_back(header);
    }

    void add_section(uint32_t type, uint32_t flags, const OutputSection* section) {
        if (!section) return;
        add({type, flags, section->file_offset, section->address, 0, section->size, section->size,
             section->alignment});
    }

    void add_thread_block() {
        const OutputSection& block = layout_[Region::thread_data];
        const uint64_t size = layout_[Region::thread_zeros].end() - block.address;
        if (size == 0) return;
        add_section(PT_TLS, PF_R, &block);
        headers_.back().p_memsz = size;
    }

    // The loader protects whole pages only, and no other segment shares this one's last.
    void add_read_only_after_loading(Elf64_Phdr segment) {
        if (segment.p_memsz == 0) return;
        segment.p_type = PT_GNU_RELRO;
        segment.p_flags = PF_R;
        segment.p_memsz =
            align_up(segment.p_vaddr + segment.p_memsz, smallest_page) - segment.p_vaddr;
        segment.p_align = 1;
        add(segment);
    }

    Layout& layout_;
    std::vector<OutputSection*> sections_;
    uint64_t base_;
    uint64_t page_;
    size_t next_ = 0;
    uint64_t offset_ = sizeof(Elf64_Ehdr) + most_headers * sizeof(Elf64_Phdr);
    uint64_t address_ = base_ + offset_;
    std::vector<Elf64_Phdr> headers_;
};

}  // namespace

Segments arrange_segments(Image& image, uint64_t base) {
    return Arranger(image, base).arrange();
}

}  // namespace bc::linker::elf
