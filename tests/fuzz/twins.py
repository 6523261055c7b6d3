"""Pieces of a program, each spelled in BL and in C with one meaning."""
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Twin:
    bl: str
    c: str


def spell(bl: str, c: str | None, *parts: "Twin | str | int") -> Twin:
    """Fills the parts into two templates. Without one for C, BL's serves both."""
    return Twin(bl.format(*(part.bl if isinstance(part, Twin) else part for part in parts)),
                (c or bl).format(*(part.c if isinstance(part, Twin) else part for part in parts)))


def joined(parts: Sequence[Twin]) -> Twin:
    return Twin(", ".join(part.bl for part in parts), ", ".join(part.c for part in parts))


@dataclass(frozen=True)
class Scalar:
    name: str

    @property
    def bits(self) -> int:
        return int(self.name[1:])

    @property
    def is_float(self) -> bool:
        return self.name[0] == "f"


@dataclass(frozen=True)
class Array:
    element: "Type"
    length: int


@dataclass(frozen=True)
class Record:
    name: str
    members: tuple["Type", ...]  # Named m0, m1, ...
    is_union: bool = False


@dataclass(frozen=True)
class Pointer:
    target: Scalar | Record


Type = Scalar | Array | Record | Pointer

INTEGERS = [Scalar(f"{sign}{bits}") for sign in "su" for bits in (8, 16, 32, 64)]
FLOATS = [Scalar("f32"), Scalar("f64")]
S32, S64, U32, U64 = Scalar("s32"), Scalar("s64"), Scalar("u32"), Scalar("u64")


def bl_name(of: Type) -> str:
    if isinstance(of, Array):
        return f"[{of.length}]{bl_name(of.element)}"
    return f"*{of.target.name}" if isinstance(of, Pointer) else of.name


def declared(name: str, of: Type) -> Twin:
    bl = f"{name}: {bl_name(of)}"
    while isinstance(of, Array):
        name, of = f"{name}[{of.length}]", of.element
    return Twin(bl, f"{of.target.name} *{name}" if isinstance(of, Pointer) else f"{of.name} {name}")


def cast(to: Scalar, value: Twin | str | int) -> Twin:
    return spell("(cast({}) {})", "(({}){})", to.name, value)


@dataclass
class Statement:
    """A line, or a construct around others. The program stays valid without an optional one."""
    head: Twin
    body: list["Statement"] = field(default_factory=list)
    tail: Twin | None = None
    is_optional: bool = True

    def lines(self, language: str, depth: int = 0) -> Iterator[str]:
        yield "    " * depth + str(getattr(self.head, language))
        for statement in self.body:
            yield from statement.lines(language, depth + 1)
        if self.tail:
            yield "    " * depth + str(getattr(self.tail, language))


CLOSE = Twin("}", "}")

_BL_PRELUDE = """\
put_character :: fn (character: s32) s32 #extern "putchar";
put_number :: fn (value: u64) {
    if value >= 10 then put_number(value / 10);
    put_character(48 + cast(s32) (value % 10));
}

checksum: u64;
note :: fn (value: u64) {
    checksum = (checksum ^ value ^ (checksum >> 29)) * 0x100000001b3;
}
// The bits of a NaN differ between compilers.
tame :: fn (value: f64) f64 { return if value == value then value else 0.0; }
note_float :: fn (value: f64) {
    tamed := tame(value);
    note(@cast(*u64) &tamed);
}
"""

# The macros give C the results that BL defines.
_C_PRELUDE = """\
int printf(const char *, ...);
typedef signed char s8; typedef short s16; typedef int s32; typedef long long s64;
typedef unsigned char u8; typedef unsigned short u16; typedef unsigned u32;
typedef unsigned long long u64; typedef float f32; typedef double f64;
#define INTEGER(T, MIN, MAX) \\
    static inline T div_##T(T a, T b) { return MIN && b == (T)-1 ? -a : a / b; } \\
    static inline T rem_##T(T a, T b) { return MIN && b == (T)-1 ? 0 : a % b; } \\
    static inline T to_##T(f64 x) { \\
        return x != x ? 0 : x <= (f64)(T)MIN ? (T)MIN : x >= (f64)(T)MAX ? (T)MAX : (T)x; }
INTEGER(s8, 0x80, 0x7f) INTEGER(s16, 0x8000, 0x7fff) INTEGER(s32, 0x80000000, 0x7fffffff)
INTEGER(s64, 0x8000000000000000, 0x7fffffffffffffff)
INTEGER(u8, 0, -1) INTEGER(u16, 0, -1) INTEGER(u32, 0, -1) INTEGER(u64, 0, -1)
static u64 checksum;
static void note(u64 value) { checksum = (checksum ^ value ^ (checksum >> 29)) * 0x100000001b3; }
static f64 tame(f64 value) { return value == value ? value : 0.0; }
static void note_float(f64 value) { f64 tamed = tame(value); note(*(u64 *)&tamed); }
"""
# Without the last, gcc takes `0.0 - (f64)n` for `-(f64)n`, which differs when n is 0.
C_FLAGS = ("-w", "-fwrapv", "-fno-strict-aliasing", "-ffp-contract=off", "-frounding-math")


@dataclass
class Program:
    """Its names end in its seed, so that several can share a file. It starts at `run_SEED`."""
    seed: int
    items: list[Statement]


def source(programs: Sequence[Program], language: str) -> str:
    """A file in "bl" or in "c" that prints a line with the checksum of each program."""
    runs = [Statement(spell("run_{0}(); put_number(checksum); put_character(10); checksum = 0;",
                            'run_{0}(); printf("%llu\\n", checksum); checksum = 0;', program.seed))
            for program in programs]
    main = Statement(Twin("main :: fn () s32 {", "int main(void) {"),
                     [*runs, Statement(Twin("return 0;", "return 0;"))], CLOSE)
    items = [*(item for program in programs for item in program.items), main]
    lines = [line for item in items for line in item.lines(language)]
    return (_BL_PRELUDE if language == "bl" else _C_PRELUDE) + "\n".join(lines) + "\n"
