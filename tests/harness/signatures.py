"""Random signatures, called across the boundary between BL and C in both directions.

Each side has a function that checks its arguments and returns a known value, and one that calls
the other side's. A wrong value prints the signature's seed.
"""
import random
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from harness.modes import Mode
from harness.process import compiler, execute

LARGEST_AGGREGATE = 40


@dataclass(frozen=True)
class Type:
    bl: str
    c: str
    size: int
    alignment: int
    members: tuple[tuple["Type", int], ...] = ()  # Each with its array length, or 0.
    is_union: bool = False


_C_INTEGERS = {1: "char", 2: "short", 4: "int", 8: "long long"}
_INTEGERS = [Type(f"{sign[0]}{8 * size}", f"{sign} {c}", size, size)
             for sign in ("signed", "unsigned") for size, c in _C_INTEGERS.items()]
_FLOATS = [Type("f32", "float", 4, 4), Type("f64", "double", 8, 8)]
_SCALARS = [*_INTEGERS, Type("bool", "_Bool", 1, 1), *_FLOATS]
_PROMOTED = {"f32": "double", "bool": "int", "s8": "int", "u8": "int", "s16": "int", "u16": "int"}


def _round_up(size: int, alignment: int) -> int:
    return -(-size // alignment) * alignment


class _Signature:
    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.chance = random.Random(seed)
        self.aggregates: list[Type] = []
        # Signatures that lean one way use up one kind of register.
        self.scalars = self.chance.choice([_SCALARS, _SCALARS, _INTEGERS, _FLOATS + _SCALARS[:1]])
        self.parameters = [self._type() for _ in range(self.chance.choice([1, 2, 4, 7, 10, 14]))]
        self.result = self._type()
        self.fixed = len(self.parameters)
        self.is_variadic = self.chance.random() < 0.15
        if self.is_variadic:
            # va_start needs a last parameter that C does not promote.
            self.parameters.append(_INTEGERS[2])
            self.fixed += 1
            self.parameters += self.chance.choices(self.scalars, k=self.chance.randint(0, 12))
        self.values = [leaf for index, parameter in enumerate(self.parameters)
                       for leaf in self._leaves(f"a{index}", parameter)]
        self.result_values = list(self._leaves("r", self.result))

    def _type(self) -> Type:
        if self.chance.random() < 0.5:
            return self.chance.choice(self.scalars)
        # Conventions single out aggregates of one float type, and those of a few bytes.
        choices = [self.scalars, _SCALARS, _FLOATS[:1], _FLOATS[1:], _SCALARS[:1]]
        scalars = self.chance.choice(choices)
        return self._aggregate(scalars, self.chance.choice([8, 16, 16, 32, LARGEST_AGGREGATE]))

    def _aggregate(self, scalars: Sequence[Type], room: int) -> Type:
        is_union = self.chance.random() < 0.2
        members: list[tuple[Type, int]] = []
        size, alignment = 0, 1
        for _ in range(self.chance.randint(1, 6)):
            nests = room >= 16 and self.chance.random() < 0.15
            member = self._aggregate(scalars, room // 2) if nests else self.chance.choice(scalars)
            length = self.chance.choice([0, 0, 0, 1, 2, 3, self.chance.randint(4, 40)])
            start = 0 if is_union else _round_up(size, member.alignment)
            end = max(size, start + member.size * max(length, 1))
            if _round_up(end, max(alignment, member.alignment)) <= room:
                members.append((member, length))
                size, alignment = end, max(alignment, member.alignment)
        if not members:
            return self._aggregate(scalars, room)
        name = f"T{self.seed}_{len(self.aggregates)}"
        self.aggregates.append(
            Type(name, name, _round_up(size, alignment), alignment, tuple(members), is_union))
        return self.aggregates[-1]

    def _leaves(self, path: str, of: Type) -> Iterator[tuple[str, str]]:
        """Each scalar that is in use, with a value that both languages spell alike."""
        if not of.members:
            yield path, self._value(of)
            return
        members = list(enumerate(of.members))
        for index, (member, length) in [self.chance.choice(members)] if of.is_union else members:
            for suffix in [f"[{element}]" for element in range(length)] or [""]:
                yield from self._leaves(f"{path}.m{index}{suffix}", member)

    def _value(self, of: Type) -> str:
        if of.bl == "bool":
            return self.chance.choice(["true", "false"])
        if of in _FLOATS:
            return f"{self.chance.randint(-40000, 40000) / 8}{'f' if of.size == 4 else ''}"
        limit = 2 ** min(8 * of.size - (of.bl[0] == "s"), 63)
        return str(self.chance.randrange(1 - limit if of.bl[0] == "s" else 0, limit))

    def _fixed_parameters(self) -> list[tuple[int, Type]]:
        return list(enumerate(self.parameters[:self.fixed]))

    def _bodies(self, own: str, other: str, declare: str) -> tuple[str, str]:
        """Of the callee and of the caller. `declare` formats a variable's declaration."""
        def check(values: list[tuple[str, str]], what: int) -> str:
            return "".join(f"    expect({path} == {value}, {self.seed}, {what});\n"
                           for path, value in values)

        def fill(variables: list[tuple[str, Type]], values: list[tuple[str, str]]) -> str:
            return ("".join(declare.format(name, of) for name, of in variables) +
                    "".join(f"    {path} = {value};\n" for path, value in values))

        arguments = [(f"a{index}", of) for index, of in enumerate(self.parameters)]
        result = [("r", self.result)]
        call = f"{other}_{self.seed}({', '.join(name for name, _ in arguments)})"
        side = 0 if own == "c" else 2
        return (check(self.values, side) + fill(result, self.result_values) + "    return r;\n",
                fill(arguments + result, self.values) + f"    r = {call};\n" +
                check(self.result_values, side + 1))

    def in_c(self) -> str:
        text = ""
        for of in self.aggregates:
            members = "".join(f" {member.c} m{index}{f'[{length}]' if length else ''};"
                              for index, (member, length) in enumerate(of.members))
            text += f"typedef {'union' if of.is_union else 'struct'} {{{members} }} {of.c};\n"
        callee, caller = self._bodies("c", "bl", "    {1.c} {0};\n")
        head = ", ".join(f"{of.c} a{index}" for index, of in self._fixed_parameters())
        if self.is_variadic:
            rest = "".join(f"    {of.c} a{index} = va_arg(rest, {_PROMOTED.get(of.bl, of.c)});\n"
                           for index, of in enumerate(self.parameters) if index >= self.fixed)
            return (f"{text}{self.result.c} c_{self.seed}({head}, ...) {{\n"
                    f"    va_list rest;\n    va_start(rest, a{self.fixed - 1});\n"
                    f"{rest}{callee}}}\n")
        return (f"{text}{self.result.c} c_{self.seed}({head}) {{\n{callee}}}\n"
                f"{self.result.c} bl_{self.seed}({head});\n"
                f"void c_calls_{self.seed}(void) {{\n{caller}}}\n")

    def in_bl(self) -> str:
        text = ""
        for of in self.aggregates:
            members = "".join(f" m{index}: {f'[{length}]' if length else ''}{member.bl};"
                              for index, (member, length) in enumerate(of.members))
            text += f"{of.bl} :: {'union' if of.is_union else 'struct'} {{{members} }}\n"
        callee, caller = self._bodies("bl", "c", "    {0}: {1.bl};\n")
        head = ", ".join(f"a{index}: {of.bl}" for index, of in self._fixed_parameters())
        function = f"fn ({head}) {self.result.bl}"
        text += f"c_{self.seed} :: {function} #extern{' #c_vargs' if self.is_variadic else ''};\n"
        if not self.is_variadic:
            text += (f"bl_{self.seed} :: {function} #export {{\n{callee}}}\n"
                     f"c_calls_{self.seed} :: fn () #extern;\n")
            caller += f"    c_calls_{self.seed}();\n"
        return f"{text}check_{self.seed} :: fn () {{\n{caller}}}\n"


_C_START = """\
#include <stdarg.h>
#include <stdbool.h>
int printf(const char*, ...);
static int checks;
int check_count(void) { return checks; }
void expect(_Bool holds, int seed, int what) {
    static const char* const places[] = {"an argument of C", "a result from BL",
                                         "an argument of BL", "a result from C"};
    ++checks;
    if (!holds) printf("seed %d: %s is wrong\\n", seed, places[what]);
}
"""
_BL_START = """\
expect :: fn (holds: bool, seed: s32, what: s32) #extern;
check_count :: fn () s32 #extern;
"""


def write_programs(seeds: range, folder: Path) -> None:
    """Writes main.bl and other.c."""
    signatures = [_Signature(seed) for seed in seeds]
    c_text = "".join(each.in_c() for each in signatures)
    bl_text = "".join(each.in_bl() for each in signatures)
    calls = "".join(f"    check_{seed}();\n" for seed in seeds)
    checks = (c_text + bl_text).count("expect(")
    (folder / "other.c").write_text(_C_START + c_text)
    (folder / "main.bl").write_text(f"{_BL_START}{bl_text}main :: fn () s32 {{\n{calls}"
                                    f"    return if check_count() == {checks} then 0 else 1;\n}}\n")


def disagreements(seeds: range, c_compiler: Sequence[str], modes: Sequence[Mode]) -> str:
    """Returns what went wrong, if anything. The modes are for the C compiler's target."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_programs(seeds, folder)
        steps: list[Sequence[str | Path]] = [
            [*c_compiler, "-O1", "-w", "-c", "other.c", "-o", "other.o"]]
        for mode in modes:
            steps += [[compiler(), *mode.flags, "main.bl", "other.o", "-o", mode.output],
                      [*mode.launcher, f"./{mode.output}"]]
        for step in steps:
            result = execute(step, folder, 600)
            if result.status != 0 or result.text:
                return f"{' '.join(map(str, step))}: status {result.status}\n{result.text[:1000]}"
    return ""
