// Usage: macho_loader PROGRAM [ARGUMENT...]
// A library named @rpath/NAME is loaded from beside the program.
#define _GNU_SOURCE
#include "loader.h"

#include <err.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { failure = 125, most_parts = 16, thread_block_size = 4 << 20 };

typedef struct {
    uint32_t command, size;
    char name[16];
    uint64_t address, memory_size, offset, file_size;
    uint32_t most_access, access, section_count, flags;
} Segment;

typedef struct {
    char name[16], segment[16];
    uint64_t address, size;
    uint32_t offset, alignment, relocations, relocation_count, flags, reserved[3];
} Section;

typedef struct Image {
    const uint8_t* file;
    const Segment* segments[most_parts];
    struct Image* libraries[most_parts];  // From one. Null stands for libSystem.
    unsigned segment_count, library_count;
    const uint32_t* tables;  // Offset and size of rebases, binds, weak binds, lazy binds, exports.
    uint64_t entry;
    uintptr_t slide, header;
} Image;

const char* executable_path;

// All images share one block for each thread. A descriptor's key is its image's offset in it.
__thread _Alignas(256) char thread_block[thread_block_size];
static char initial_block[thread_block_size];
static size_t block_used;

void start_thread_locals(void) {
    memcpy(thread_block, initial_block, block_used);
}

// It may change only the register of its result, and on AArch64 x16 and x17.
void get_thread_local(void);
#ifdef __x86_64__
__asm__(
    "get_thread_local: mov %fs:0, %rax; lea thread_block@tpoff(%rax), %rax;"
    "add 8(%rdi), %rax; add 16(%rdi), %rax; ret");
#else
__asm__(
    "get_thread_local: ldp x16, x17, [x0, 8]; mrs x0, tpidr_el0; add x0, x0, x16; add x0, x0, x17;"
    "add x0, x0, :tprel_hi12:thread_block, lsl 12; add x0, x0, :tprel_lo12_nc:thread_block; ret");
#endif

static uint64_t read_number(const uint8_t** next, int is_signed) {
    uint64_t value = 0;
    unsigned shift = 0;
    uint8_t byte;
    do {
        byte = *(*next)++;
        value |= (uint64_t)(byte & 0x7f) << shift;
        shift += 7;
    } while (byte & 0x80);
    return is_signed && (byte & 0x40) && shift < 64 ? value | ~0ULL << shift : value;
}

static void* find_export(const Image* image, const char* name) {
    if (image->tables[9] == 0) return NULL;
    const uint8_t* root = image->file + image->tables[8];
    for (const uint8_t* next = root;;) {
        const uint64_t value_size = read_number(&next, 0);
        if (*name == 0 && value_size != 0) {
            read_number(&next, 0);
            return (void*)(image->header + read_number(&next, 0));
        }
        next += value_size;
        for (unsigned children = *next++;; --children) {
            if (children == 0) return NULL;
            const char* label = (const char*)next;
            next += strlen(label) + 1;
            const uint64_t child = read_number(&next, 0);
            if (strncmp(name, label, strlen(label)) != 0) continue;
            name += strlen(label);
            next = root + child;
            break;
        }
    }
}

static void* find_import(const Image* image, int library, const char* name) {
    for (unsigned each = 1; each <= image->library_count; ++each) {
        if (library > 0 && (unsigned)library != each) continue;
        void* found = image->libraries[each] ? find_export(image->libraries[each], name) : system_symbol(name + 1);
        if (found) return found;
    }
    const int is_loaders = !strcmp(name, "__tlv_bootstrap") || !strcmp(name, "dyld_stub_binder");
    return is_loaders ? (void*)get_thread_local : NULL;
}

static uint64_t* word_in(const Image* image, unsigned segment, uint64_t offset) {
    if (segment >= image->segment_count || !(image->segments[segment]->access & 2) ||
        offset + 8 > image->segments[segment]->file_size) {
        errx(failure, "a fix-up lies outside the writable part of the file");
    }
    return (uint64_t*)(image->slide + image->segments[segment]->address + offset);
}

static void rebase(const Image* image) {
    const uint8_t* next = image->file + image->tables[0];
    unsigned segment = 0;
    for (uint64_t offset = 0; image->tables[1] != 0 && *next != 0;) {
        const unsigned operation = *next >> 4, operand = *next++ & 15;
        uint64_t count = 0, gap = 0;
        switch (operation) {
            case 1: break;
            case 2: segment = operand, offset = read_number(&next, 0); break;
            case 3: offset += read_number(&next, 0); break;
            case 4: offset += 8 * operand; break;
            case 5: count = operand; break;
            case 6: count = read_number(&next, 0); break;
            case 7: count = 1, gap = read_number(&next, 0); break;
            case 8: count = read_number(&next, 0), gap = read_number(&next, 0); break;
            default: errx(failure, "unknown rebase operation %u", operation);
        }
        for (; count > 0; --count, offset += 8 + gap) *word_in(image, segment, offset) += image->slide;
    }
}

static void bind(const Image* image, const uint32_t* table) {
    const char* name = "";
    unsigned segment = 0, weak = 0;
    int library = 0;
    uint64_t offset = 0, addend = 0;
    for (const uint8_t* next = image->file + table[0]; next < image->file + table[0] + table[1];) {
        const unsigned operation = *next >> 4, operand = *next++ & 15;
        uint64_t count = 0, gap = 0;
        switch (operation) {
            case 0:
            case 5: break;
            case 1: library = operand; break;
            case 2: library = read_number(&next, 0); break;
            case 3: library = 0; break;
            case 4: weak = operand & 1, name = (const char*)next, next += strlen(name) + 1; break;
            case 6: addend = read_number(&next, 1); break;
            case 7: segment = operand, offset = read_number(&next, 0); break;
            case 8: offset += read_number(&next, 0); break;
            case 9: count = 1; break;
            case 10: count = 1, gap = read_number(&next, 0); break;
            case 11: count = 1, gap = 8 * operand; break;
            case 12: count = read_number(&next, 0), gap = read_number(&next, 0); break;
            default: errx(failure, "unknown bind operation %u", operation);
        }
        for (; count > 0; --count, offset += 8 + gap) {
            const void* address = find_import(image, library, name);
            if (!address && !weak) errx(failure, "symbol not found: %s", name);
            *word_in(image, segment, offset) = (uintptr_t)address + addend;
        }
    }
}

static void map_segments(Image* image) {
    const Segment* first = image->segments[image->segments[0]->access == 0];
    const Segment* last = image->segments[image->segment_count - 1];
    void* start = mmap(NULL, last->address + last->memory_size - first->address,
                       PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) err(failure, "mmap");
    image->header = (uintptr_t)start;
    image->slide = image->header - first->address;
    for (unsigned index = 0; index < image->segment_count; ++index) {
        const Segment* segment = image->segments[index];
        memcpy((void*)(image->slide + segment->address), image->file + segment->offset, segment->file_size);
    }
}

static void protect_segments(const Image* image) {
    for (unsigned index = 0; index < image->segment_count; ++index) {
        const Segment* segment = image->segments[index];
        const int access = segment->flags & 0x10 ? PROT_READ : segment->access;
        char* start = (char*)(image->slide + segment->address);
        if (access != 0 && mprotect(start, segment->memory_size, access) != 0) err(failure, "mprotect");
        if (access & PROT_EXEC) __builtin___clear_cache(start, start + segment->memory_size);
    }
}

// Steps through the sections of one type. `*position` starts at zero.
static const Section* next_section(const Image* image, unsigned type, unsigned* position) {
    unsigned number = 0;
    for (unsigned index = 0; index < image->segment_count; ++index) {
        const Section* sections = (const Section*)(image->segments[index] + 1);
        for (unsigned each = 0; each < image->segments[index]->section_count; ++each) {
            if (++number <= *position || (sections[each].flags & 0xff) != type) continue;
            *position = number;
            return &sections[each];
        }
    }
    return NULL;
}

static void add_thread_locals(const Image* image) {
    const size_t key = block_used;
    const Section* section;
    uint64_t first = 0;
    for (unsigned type = 0x11; type <= 0x12; ++type) {
        for (unsigned position = 0; (section = next_section(image, type, &position));) {
            if (first == 0) first = section->address;
            const size_t offset = key + section->address - first;
            block_used = (offset + section->size + 255) & ~(size_t)255;
            if (block_used > thread_block_size) errx(failure, "too much thread-local data");
            memcpy(initial_block + offset, (void*)(image->slide + section->address), section->size);
        }
    }
    memcpy(thread_block + key, initial_block + key, block_used - key);
    for (unsigned position = 0; (section = next_section(image, 0x13, &position));) {
        uint64_t* words = (uint64_t*)(image->slide + section->address);
        for (uint64_t word = 1; word < section->size / 8; word += 3) words[word] = key;
    }
}

static void run_constructors(const Image* image) {
    const Section* section;
    for (unsigned position = 0; (section = next_section(image, 0x9, &position));) {
        void (**functions)(void) = (void*)(image->slide + section->address);
        for (uint64_t index = 0; index < section->size / 8; ++index) functions[index]();
    }
}

static Image* load(const char* path);

static Image* load_library(const char* name) {
    if (strncmp(name, "@rpath/", 7) != 0) return NULL;
    char* path;
    if (asprintf(&path, "%s/%s", dirname(strdup(executable_path)), name + 7) < 0) err(failure, "asprintf");
    return load(path);
}

static Image* load(const char* path) {
    const int descriptor = open(path, O_RDONLY);
    const uint32_t* words = mmap(NULL, lseek(descriptor, 0, SEEK_END), PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (words == MAP_FAILED || words[0] != 0xfeedfacf) errx(failure, "%s is not Mach-O", path);
    close(descriptor);
    Image* image = calloc(1, sizeof *image);
    image->file = (const uint8_t*)words;
    const uint32_t* command = words + 8;
    for (unsigned left = words[4]; left > 0; --left, command += command[1] / 4) {
        if (command[0] == 0x19) image->segments[image->segment_count++] = (const Segment*)command;
        if (command[0] == 0x80000022) image->tables = command + 2;
        if (command[0] == 0x80000028) image->entry = command[2];
        if (command[0] == 0xc) {
            image->libraries[++image->library_count] = load_library((const char*)command + command[2]);
        }
    }
    map_segments(image);
    rebase(image);
    bind(image, image->tables + 2);
    bind(image, image->tables + 6);
    add_thread_locals(image);
    protect_segments(image);
    run_constructors(image);
    return image;
}

int main(int argc, char** argv) {
    if (argc < 2 || !(executable_path = realpath(argv[1], NULL))) errx(failure, "no such program");
    const Image* image = load(executable_path);
    return ((int (*)(int, char**, char**))(image->header + image->entry))(argc - 1, argv + 1, environ);
}
