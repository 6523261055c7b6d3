// Uses much of what a C compiler may ask of a linker. Linked with features_other.c.
// It includes nothing, since this machine has no headers for most targets.
int atexit(void (*)(void)), atoi(const char*), rand(void);
int printf(const char*, ...), putchar(int), puts(const char*);

extern int other_value, *other_pointer;
extern _Thread_local int other_per_thread;
int other_function(int);
int common_value;

static _Thread_local int per_thread = 7;
static _Thread_local _Alignas(16) long long per_thread_zeros[5];
static _Alignas(256) char aligned[3] = "ab";
static char zeros[1 << 20];
static const char* const words[] = {"constant", &"table of pointers"[6]};
static int (*volatile imported)(const char*) = puts;
static volatile int order;

__attribute__((constructor)) static void construct(void) { order = order * 10 + 2; }
__attribute__((weak)) int overridden(void) { return 0; }
__attribute__((weak)) int weak_only(void) { return 4; }
__attribute__((constructor(300))) static void construct_early(void) { order = order * 10 + 1; }

static void at_end(void) { puts("exit handler"); }

static int choose(int n) {
    switch (n) {
        case 0: return puts("zero");
        case 1: return printf("one %d\n", n);
        case 2: return other_function(n);
        case 3: return n * rand();
        case 4: return putchar('4');
        case 5: return atoi("5");
        default: return -1;
    }
}

int main(int argc, char** argv) {
    (void)argv;
    volatile char large_frame[20000];
    volatile double real = 1.5;
    volatile unsigned long long address = (unsigned long long)aligned;
    atexit(at_end);
    zeros[sizeof zeros - argc] = 1;
    per_thread += argc;
    per_thread_zeros[argc] += 3;
    ++other_per_thread;
    common_value += large_frame[argc] = 1;
    imported(words[argc]);
    choose(argc);
    printf("data %d %d %d\n", other_value, *other_pointer, other_function(2));
    printf("threads %d %d %d\n", per_thread, (int)per_thread_zeros[1], other_per_thread);
    printf("layout %d %d %.2f\n", (int)(address % 256), zeros[sizeof zeros - 1], real * 2.5);
    printf("weak %d %d\n", overridden(), weak_only());
    printf("constructors %d\n", order);
    return 3;
}
