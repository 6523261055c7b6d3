#include "linker/pe/system_dlls.h"

#include <array>

#include "linker/words.h"

namespace bc::linker::pe {
namespace {

using objfile::Import;
using objfile::SymbolKind;

struct Dll {
    std::string_view name;
    std::string_view functions;
};

// C's functions, and those that lib/ declares.
constexpr auto dlls = std::to_array<Dll>({
    {"msvcrt.dll",
     "__getmainargs __wgetmainargs _wsystem "
     "__iob_func _access _aligned_free _aligned_malloc _aligned_realloc "
     "_beginthreadex _chdir _close _errno _exit _fileno _fullpath _getcwd _getpid _gmtime64 "
     "_initterm _isatty _localtime64 _mkdir _open _pclose _popen _putenv _putenv_s _read _rmdir "
     "_setjmp _setmode _snprintf _strdup _stricmp _time64 _unlink _vsnprintf _write abort abs "
     "atexit atof atoi atol bsearch calloc clearerr clock difftime div exit fclose feof ferror "
     "fflush fgetc fgets fopen fprintf fputc fputs fread free freopen fscanf fseek ftell fwrite "
     "getc getchar getenv gmtime isalnum isalpha iscntrl isdigit isgraph islower isprint ispunct "
     "isspace isupper isxdigit labs ldiv localtime longjmp malloc mbstowcs memchr memcmp memcpy "
     "memmove memset mktime perror printf putc putchar puts qsort raise rand realloc remove "
     "rename rewind scanf setlocale setvbuf signal sprintf srand sscanf strcat strchr strcmp "
     "strcoll strcpy strcspn strerror strftime strlen strncat strncmp strncpy strpbrk strrchr "
     "strspn strstr strtod strtok strtol strtoul system time tolower toupper ungetc vfprintf "
     "vprintf vsprintf wcscmp wcslen wcstombs"},
    // msvcrt.dll predates C99. These keep no state, so they can come from its successor.
    {"ucrtbase.dll",
     "__stdio_common_vsprintf acos acosf acosh acoshf asin asinf asinh asinhf atan atan2 atan2f "
     "atanf atanh atanhf atoll cbrt cbrtf ceil ceilf copysign copysignf cos cosf cosh coshf erf "
     "erfc erfcf erff exp exp2 exp2f expf expm1 expm1f fabs fdim fdimf floor floorf fma fmaf "
     "fmax fmaxf fmin fminf fmod fmodf frexp hypot isblank ldexp lgamma lgammaf llabs lldiv "
     "llrint llrintf llround llroundf log log10 log10f log1p log1pf log2 log2f logf lrint lrintf "
     "lround lroundf modf modff nearbyint nearbyintf nextafter nextafterf pow powf remainder "
     "remainderf rint rintf round roundf scalbn scalbnf sin sinf sinh sinhf sqrt sqrtf strnlen "
     "strtof tan tanf tanh tanhf tgamma tgammaf trunc truncf"},
    {"kernel32.dll",
     "AcquireSRWLockExclusive AddVectoredExceptionHandler AssignProcessToJobObject "
     "CheckRemoteDebuggerPresent CloseHandle CopyFileA CopyFileW CreateDirectoryA "
     "CreateDirectoryW CreateEventA CreateEventW CreateFileA CreateFileW CreateJobObjectA "
     "CreateMutexA CreatePipe CreateProcessA CreateProcessW CreateSemaphoreA CreateThread "
     "CreateToolhelp32Snapshot DebugBreak DeleteCriticalSection DeleteFileA DeleteFileW "
     "EnterCriticalSection ExitProcess ExitThread FindClose FindCloseChangeNotification "
     "FindFirstChangeNotificationA FindFirstFileA FindFirstFileW FindNextChangeNotification "
     "FindNextFileA FindNextFileW FlushFileBuffers FormatMessageA FormatMessageW FreeLibrary "
     "GetActiveProcessorCount GetCommandLineA GetCommandLineW GetConsoleMode "
     "GetConsoleScreenBufferInfo "
     "GetCurrentDirectoryA GetCurrentDirectoryW GetCurrentProcess GetCurrentProcessId "
     "GetCurrentThread GetCurrentThreadId GetEnvironmentVariableA GetEnvironmentVariableW "
     "GetExitCodeProcess GetExitCodeThread GetFileAttributesA GetFileAttributesExA "
     "GetFileAttributesExW GetFileAttributesW GetFileInformationByHandle GetFileSizeEx "
     "GetFileType GetFinalPathNameByHandleA GetFinalPathNameByHandleW GetFullPathNameA "
     "GetFullPathNameW GetLastError GetLocalTime GetLogicalDrives GetModuleFileNameA "
     "GetModuleFileNameW GetModuleHandleA GetModuleHandleW GetOverlappedResult GetProcAddress "
     "GetStdHandle GetSystemInfo GetSystemTimeAsFileTime GetTempPathA GetTempPathW GetTickCount "
     "GetTickCount64 GlobalAlloc GlobalFree GlobalLock GlobalUnlock InitializeConditionVariable "
     "InitializeCriticalSection InitializeSRWLock IsDebuggerPresent LeaveCriticalSection "
     "LoadLibraryA LoadLibraryW LocalFree MoveFileExA MoveFileExW MultiByteToWideChar "
     "OpenProcess PeekNamedPipe Process32First Process32Next QueryPerformanceCounter "
     "QueryPerformanceFrequency ReadDirectoryChangesW ReadFile ReleaseMutex "
     "ReleaseSRWLockExclusive ReleaseSemaphore RemoveDirectoryA RemoveDirectoryW ResetEvent "
     "ResumeThread RtlCaptureStackBackTrace SetConsoleMode SetConsoleOutputCP "
     "SetConsoleTextAttribute SetCurrentDirectoryA SetCurrentDirectoryW SetEndOfFile "
     "SetEnvironmentVariableA SetEnvironmentVariableW SetEvent SetFilePointer SetFilePointerEx "
     "SetHandleInformation SetInformationJobObject SetLastError SetThreadStackGuarantee "
     "SetUnhandledExceptionFilter Sleep SleepConditionVariableCS SleepConditionVariableSRW SleepEx "
     "SwitchToThread "
     "TerminateProcess TerminateThread TryAcquireSRWLockExclusive TryEnterCriticalSection "
     "VirtualAlloc VirtualFree VirtualProtect WaitForMultipleObjects WaitForSingleObject "
     "WakeAllConditionVariable WakeConditionVariable WideCharToMultiByte WinExec WriteFile"},
    {"user32.dll",
     "AdjustWindowRect AdjustWindowRectExForDpi ChangeDisplaySettingsA CloseClipboard "
     "CreateWindowExA DefWindowProcA DestroyWindow DispatchMessageA EmptyClipboard GetClientRect "
     "GetClipboardData GetCursorPos GetDC GetDpiForWindow GetMessageA GetSystemMetrics "
     "GetWindowRect IsClipboardFormatAvailable LoadCursorA MessageBoxA MessageBoxW "
     "MonitorFromWindow OpenClipboard PeekMessageA PostQuitMessage RegisterClassA "
     "RegisterClassExA ReleaseCapture ReleaseDC SetCapture SetClipboardData SetCursor "
     "SetProcessDpiAwarenessContext SetThreadDpiAwarenessContext SetWindowPos SetWindowTextA "
     "ShowWindow TranslateMessage UpdateWindow"},
    {"gdi32.dll", "ChoosePixelFormat DescribePixelFormat SetPixelFormat SwapBuffers"},
    {"shell32.dll", "CommandLineToArgvW ShellExecuteA"},
    {"shlwapi.dll", "PathCreateFromUrlA PathFileExistsA UrlCreateFromPathA"},
    {"shcore.dll", "GetDpiForMonitor GetScaleFactorForMonitor"},
    {"comdlg32.dll", "GetOpenFileNameA GetSaveFileNameA"},
    {"dbghelp.dll", "SymCleanup SymFromAddr SymGetLineFromAddr64 SymInitialize SymSetOptions"},
});

struct Alias {
    std::string_view name;
    std::string_view in_msvcrt;
};

constexpr auto aliases = std::to_array<Alias>({
    {"access", "_access"},      {"chdir", "_chdir"},          {"close", "_close"},
    {"fileno", "_fileno"},      {"getcwd", "_getcwd"},        {"getpid", "_getpid"},
    {"hypotf", "_hypotf"},      {"isatty", "_isatty"},        {"open", "_open"},
    {"pclose", "_pclose"},      {"popen", "_popen"},          {"putenv", "_putenv"},
    {"read", "_read"},          {"rmdir", "_rmdir"},          {"strcasecmp", "_stricmp"},
    {"strdup", "_strdup"},      {"strncasecmp", "_strnicmp"}, {"strtoll", "_strtoi64"},
    {"strtoull", "_strtoui64"}, {"unlink", "_unlink"},        {"write", "_write"},
});

class SystemDlls final : public Provider {
public:
    Offer find(std::string_view symbol) override {
        for (const Dll& dll : dlls) {
            if (has_word(dll.functions, symbol)) return function(dll.name, symbol);
        }
        for (const Alias& alias : aliases) {
            if (alias.name == symbol) return function("msvcrt.dll", alias.in_msvcrt);
        }
        return {};
    }

private:
    static Offer function(std::string_view dll, std::string_view name) {
        return {.import = Import{.library = dll, .name = name, .kind = SymbolKind::function}};
    }
};

}  // namespace

std::unique_ptr<Provider> system_dlls() {
    return std::make_unique<SystemDlls>();
}

bool is_system_dll(std::string_view name) {
    for (const Dll& dll : dlls) {
        if (dll.name.substr(0, dll.name.find('.')) == name) return true;
    }
    return false;
}

Import assumed_system_symbol(std::string_view symbol) {
    const bool capital = !symbol.empty() && symbol[0] >= 'A' && symbol[0] <= 'Z';
    return {.library = capital ? "kernel32.dll" : "msvcrt.dll", .name = symbol};
}

}  // namespace bc::linker::pe
