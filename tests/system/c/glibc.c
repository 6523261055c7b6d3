// What only Linux has. With -fPIE, gcc reaches `stdout` and `environ` as if they were its own.
#include <errno.h>
#include <execinfo.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern char **environ, **__environ;
extern int absent(void) __attribute__((weak));
extern const int __start_registry[], __stop_registry[];
__attribute__((section("registry"), used)) static const int registered[] = {1, 2, 3};
static _Thread_local int per_thread = 1;

static int chosen(void) { return 6; }
static int (*chooser(void))(void) { return chosen; }
int indirect(void) __attribute__((ifunc("chooser")));

__attribute__((destructor)) static void destruct(void) { puts("destructor"); }

static void* work(void* unused) {
    per_thread += 10;
    pthread_exit(unused);
}

__attribute__((noinline)) static int depth(void) {
    void* frames[8];
    return backtrace(frames, 8) >= 3;
}

int main(int argc, char** argv) {
    (void)argv;
    pthread_t thread;
    pthread_create(&thread, NULL, work, NULL);
    pthread_join(thread, NULL);
    clearenv();
    setenv("A", "b", 1);
    strtol("99999999999999999999", NULL, 10);
    fprintf(stdout, "%s %d %d\n", environ[0], environ == __environ, errno == ERANGE);
    printf("%d %d %d %d\n", absent == NULL, (int)(__stop_registry - __start_registry), indirect(),
           per_thread);
    printf("%.3f %d %d\n", cbrt(argc + 7), (int)(((__int128)argc << 100) / (argc + 2) % 5), depth());
}
