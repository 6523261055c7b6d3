// libSystem on top of glibc. Most functions are the same; these take or give macOS' layouts and
// numbers.
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "loader.h"

// On arm64 macOS passes every variable argument on the stack. Unused parameters take up the
// registers, so that Linux's va_start looks there too.
#ifdef __aarch64__
#define AFTER_THREE \
    long x3, long x4, long x5, long x6, long x7, double d0, double d1, double d2, double d3, \
        double d4, double d5, double d6, double last, ...
#define AFTER_TWO long x2, AFTER_THREE
#define AFTER_ONE long x1, AFTER_TWO
#define START(arguments, named) va_start(arguments, last)
#else
#define AFTER_THREE ...
#define AFTER_TWO ...
#define AFTER_ONE ...
#define START(arguments, named) va_start(arguments, named)
#endif

static int mac_printf(const char* format, AFTER_ONE) {
    va_list arguments;
    START(arguments, format);
    return vprintf(format, arguments);
}

static int mac_sprintf(char* text, const char* format, AFTER_TWO) {
    va_list arguments;
    START(arguments, format);
    return vsprintf(text, format, arguments);
}

static int mac_snprintf(char* text, size_t size, const char* format, AFTER_THREE) {
    va_list arguments;
    START(arguments, format);
    return vsnprintf(text, size, format, arguments);
}

static int mac_open(const char* path, int flags, AFTER_TWO) {
    va_list arguments;
    START(arguments, flags);
    const int ours = (flags & 3) | (flags & 0x4 ? O_NONBLOCK : 0) | (flags & 0x8 ? O_APPEND : 0) |
                     (flags & 0x200 ? O_CREAT : 0) | (flags & 0x400 ? O_TRUNC : 0) |
                     (flags & 0x800 ? O_EXCL : 0);
    return open(path, ours, va_arg(arguments, int));
}

typedef struct {
    int32_t device;
    uint16_t mode, links;
    uint64_t inode;
    uint32_t user, group;
    int32_t special_device;
    struct timespec accessed, modified, changed, born;
    int64_t size, blocks;
    int32_t block_size;
    uint32_t flags, generation;
    int64_t spare[2];
} MacStatus;
_Static_assert(sizeof(MacStatus) == 144, "the size of macOS' struct stat");

static int mac_fstatat(int folder, const char* path, MacStatus* status, int flags) {
    struct stat ours;
    if (fstatat(folder, path, &ours, (*path ? 0 : AT_EMPTY_PATH * (folder != AT_FDCWD)) | (flags & 0x20 ? AT_SYMLINK_NOFOLLOW : 0)) != 0) return -1;
    *status = (MacStatus){ours.st_dev,  ours.st_mode, ours.st_nlink, ours.st_ino,  ours.st_uid,
                          ours.st_gid,  ours.st_rdev, ours.st_atim,  ours.st_mtim, ours.st_ctim,
                          ours.st_ctim, ours.st_size, ours.st_blocks, ours.st_blksize};
    return 0;
}

static int mac_stat(const char* path, MacStatus* status) {
    return mac_fstatat(AT_FDCWD, path, status, 0);
}

static int mac_fstat(int file, MacStatus* status) {
    return mac_fstatat(file, "", status, 0);
}

typedef struct {
    uint64_t inode, position;
    uint16_t record_size, name_size;
    uint8_t type;
    char name[1024];
} MacEntry;

static MacEntry* mac_readdir(DIR* folder) {
    static __thread MacEntry entry;
    const struct dirent* ours = readdir(folder);
    if (!ours) return NULL;
    entry = (MacEntry){ours->d_ino, 0, sizeof entry, strlen(ours->d_name), ours->d_type};
    strcpy(entry.name, ours->d_name);
    return &entry;
}

static int mac_clock_gettime(int clock, struct timespec* now) {
    if (clock != 0 && clock != 6) abort();
    return clock_gettime(clock == 0 ? CLOCK_REALTIME : CLOCK_MONOTONIC, now);
}

static int get_executable_path(char* buffer, uint32_t* size) {
    return (uint32_t)snprintf(buffer, *size, "%s", executable_path) < *size ? 0 : -1;
}

static long mac_sysconf(int name) {
    if (name != 58) abort();
    return sysconf(_SC_NPROCESSORS_ONLN);
}

static void* mac_dlopen(const char* name, int mode) {
    return dlopen(name && !strcmp(name, "/usr/lib/libSystem.B.dylib") ? "libm.so.6" : name, mode);
}

static int failing(void) {
    errno = EPERM;
    return -1;
}

typedef struct {
    void* (*routine)(void*);
    void* argument;
} Start;

static void* run_thread(void* pointer) {
    const Start start = *(Start*)pointer;
    free(pointer);
    start_thread_locals();
    return start.routine(start.argument);
}

static int mac_pthread_create(pthread_t* thread, void* attributes, void* (*routine)(void*), void* argument) {
    Start* start = malloc(sizeof *start);
    *start = (Start){routine, argument};
    return pthread_create(thread, attributes, run_thread, start);
}

// The numbers of the recursive and the checking kind are swapped.
static int mac_mutexattr_settype(pthread_mutexattr_t* attributes, int kind) {
    return pthread_mutexattr_settype(attributes, kind == 0 ? 0 : 3 - kind);
}

static void unfair_lock(int* lock) {
    while (__atomic_exchange_n(lock, 1, __ATOMIC_ACQUIRE)) sched_yield();
}

static void unfair_unlock(int* lock) {
    __atomic_store_n(lock, 0, __ATOMIC_RELEASE);
}

static uintptr_t stack_guard = 0x5ac3d1e7;

static const struct {
    const char* name;
    void* address;
} replacements[] = {
    {"__error", __errno_location},
    {"__stack_chk_guard", &stack_guard},
    {"__stderrp", &stderr},
    {"__stdinp", &stdin},
    {"__stdoutp", &stdout},
    {"_NSGetExecutablePath", get_executable_path},
    {"atexit", atexit},
    {"clock_gettime", mac_clock_gettime},
    {"dlopen", mac_dlopen},
    {"open", mac_open},
    {"os_unfair_lock_lock", unfair_lock},
    {"os_unfair_lock_unlock", unfair_unlock},
    {"printf", mac_printf},
    {"pthread_create", mac_pthread_create},
    {"pthread_mutexattr_settype", mac_mutexattr_settype},
    {"sigaction", failing},
    {"sigaltstack", failing},
    {"snprintf", mac_snprintf},
    {"sprintf", mac_sprintf},
    {"sysconf", mac_sysconf},
    {"sysctl", failing},
}, with_inodes[] = {
    {"fdopendir", fdopendir}, {"fstat", mac_fstat},     {"fstatat", mac_fstatat}, {"opendir", opendir},
    {"readdir", mac_readdir}, {"rewinddir", rewinddir}, {"stat", mac_stat},
};

// On x86-64 the plain names of these are for an older layout, with 32-bit inodes.
#ifdef __x86_64__
static const char* const inode_suffix = "$INODE64";
#else
static const char* const inode_suffix = "";
#endif

void* system_symbol(const char* name) {
    for (size_t index = 0; index < sizeof replacements / sizeof *replacements; ++index) {
        if (strcmp(name, replacements[index].name) == 0) return replacements[index].address;
    }
    const size_t length = strcspn(name, "$");
    for (size_t index = 0; index < sizeof with_inodes / sizeof *with_inodes; ++index) {
        const char* plain = with_inodes[index].name;
        if (strlen(plain) != length || strncmp(name, plain, length) != 0) continue;
        return strcmp(name + length, inode_suffix) == 0 ? with_inodes[index].address : NULL;
    }
    // glibc's own names would hide that a program for macOS had used them.
    if (strncmp(name, "__errno", 7) == 0 || strncmp(name, "std", 3) == 0) return NULL;
    return dlsym(dlopen("libm.so.6", RTLD_NOW), name);
}
