// Walks from `innermost` out through BL's frames to `outermost` with the system's own unwinder, and
// checks that the registers which `outermost` keeps values in have been restored.
#include <stdio.h>

double small(double, long long);
int outermost(void);
static int frames;
static void* way_back;

#ifdef __x86_64__
#define KEPT_IN "rbx"
enum { kept_number = 3 };
#else
#define KEPT_IN "x19"
enum { kept_number = 19 };
#endif

static void report(int restored) {
    printf("%d frames between%s\n", frames, restored ? "" : ", and a wrong register");
}

#ifdef _WIN32
#include <windows.h>

double innermost(void* place) {
    CONTEXT context;
    RtlCaptureContext(&context);
    for (frames = -1; context.Rip != (DWORD64)way_back && frames < 10; ++frames) {
        DWORD64 base, frame;
        void* data;
        PRUNTIME_FUNCTION function = RtlLookupFunctionEntry(context.Rip, &base, NULL);
        RtlVirtualUnwind(0, base, context.Rip, function, &context, &data, &frame, NULL);
    }
    --frames;
    report(context.Rbx == 1234 && context.Xmm6.Low == 5678);
    return place != NULL;
}
#else
#include <unwind.h>

static _Unwind_Reason_Code step(struct _Unwind_Context* context, void* unused) {
    if (_Unwind_GetIP(context) != (_Unwind_Ptr)way_back) return ++frames, _URC_NO_REASON;
    frames -= 2;
    report(_Unwind_GetGR(context, kept_number) == 1234);
    return _URC_END_OF_STACK;
}

double innermost(void* place) {
    _Unwind_Backtrace(step, NULL);
    return place != NULL;
}
#endif

__attribute__((noipa)) static int enter(void) {
    way_back = __builtin_return_address(0);
    return small(1, 1) < 0;
}

int outermost(void) {
    register long long kept __asm__(KEPT_IN) = 1234;
    __asm__ volatile("" : "+r"(kept));
#ifdef _WIN32
    register long long kept_vector __asm__("xmm6") = 5678;
    __asm__ volatile("" : "+x"(kept_vector));
#endif
    const int status = enter();
    __asm__ volatile("" : "+r"(kept));
    return status;
}
