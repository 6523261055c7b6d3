"""Random expressions. None has a side effect, so the order of evaluation does not matter."""
from dataclasses import dataclass
from random import Random

from fuzz.twins import (FLOATS, INTEGERS, S32, S64, Array, Pointer, Record, Scalar, Twin, Type,
                        cast, spell)

_EDGES = (0, 1, 1, 2, 3, 4, 5, 7, 8, 10, 15, 16, 31, 32, 63, 100, 127, 128, 255, 256, 1000, 65535,
          2**31 - 1, 2**31, 2**32 - 1, 2**63 - 1, 2**63, -1, -2, -8, -100)


@dataclass(frozen=True)
class Place:
    text: Twin
    type: Type
    is_writable: bool = True
    is_in_union: bool = False


class Expressions:
    def __init__(self, random: Random, variables: list[Place]) -> None:
        self.random = random
        self.variables = variables
        self.recent: list[tuple[Scalar, Twin]] = []  # Repeats give value numbering work.
        self.is_flat = False  # Only what a vector can do.

    def scalar_type(self) -> Scalar:
        return self.random.choice(INTEGERS + [S32, S32, S64] + FLOATS)

    def constant(self, of: Scalar) -> Twin:
        if of.is_float:
            value = self.random.choice((0, 1, 2, 0.5, -1, 0.1, 3e9, self.random.uniform(-300, 300)))
            return cast(of, f"({value:.6f})")
        bits = self.random.choice((*_EDGES, *(self.random.getrandbits(n) for n in (4, 8, 30, 64))))
        return cast(of, hex(bits % 2**of.bits))

    def index(self, length: int, depth: int) -> Twin:
        if depth <= 0 or self.random.random() < 0.5:
            return spell("{}", None, self.random.randrange(length))
        mask = 2**(length.bit_length() - 1) - 1
        return spell("({} & {})", None, self.value(self.random.choice((S32, S64)), depth - 1), mask)

    def part_of(self, place: Place, depth: int) -> Place:
        """One step into an aggregate or through a pointer."""
        of = place.type
        if isinstance(of, Array):
            text = spell("{}[{}]", None, place.text, self.index(of.length, depth))
            return Place(text, of.element, place.is_writable, place.is_in_union)
        if isinstance(of, Record):
            member = self.random.randrange(len(of.members))
            return Place(spell("{}.m{}", None, place.text, member), of.members[member],
                         place.is_writable, place.is_in_union or of.is_union)
        assert isinstance(of, Pointer)
        return Place(spell("(@{})", "(*{})", place.text), of.target)

    def place(self, depth: int, wanted: Type | None = None, writable: bool = False) -> Place | None:
        """A scalar, or something of the wanted type. The newest variables are the likeliest."""
        for _ in range(12):
            place = self.variables[int(len(self.variables) * self.random.random()**0.6)]
            while place.type != wanted and not isinstance(place.type, Scalar):
                place = self.part_of(place, depth)
            if wanted in (None, place.type) and (place.is_writable or not writable):
                return place
        return None

    def converted(self, value: Twin, of: Scalar, to: Scalar) -> Twin:
        if of.is_float and not to.is_float:
            return spell("(cast({}) {})", "to_{}({})", to.name, value)
        return value if of == to else cast(to, value)

    def value(self, of: Scalar, depth: int) -> Twin:
        roll = self.random.random()
        repeats = [text for kind, text in self.recent[-6:] if kind == of and len(text.bl) < 200]
        if roll < 0.1 and repeats:
            return self.random.choice(repeats)
        if roll < 0.2:
            return self.constant(of)
        if depth <= 0 or roll < 0.35:
            place = self.place(depth, of if roll < 0.8 and not self.is_flat else None)
            if not place or not isinstance(place.type, Scalar):
                return self.constant(of)
            return self.converted(place.text, place.type, of)
        result = self._operation(of, depth - 1)
        self.recent.append((of, result))
        return result

    def _operation(self, of: Scalar, depth: int) -> Twin:
        roll = self.random.random()
        if roll < 0.12:
            other = self.random.choice(INTEGERS) if self.is_flat else self.scalar_type()
            return self.converted(self.value(other, depth), other, of)
        a, b = self.value(of, depth), self.value(of, depth)
        if roll < 0.24:
            test = (spell("({} {} {})", None, a, self.random.choice("<>"), b) if roll < 0.17
                    else self.condition(depth))
            return spell("(if {} then {} else {})", "({} ? {} : {})", test, a, b)
        if roll < 0.28:
            sign = "-" if of.is_float else self.random.choice("-~")
            return spell("({1}{2})", "(({0}){1}{2})", of.name, sign, a)
        if of.is_float or roll < 0.75:
            operator = self.random.choice("+-*/" if of.is_float else "+++--*&|^")
            return spell("({1} {2} {3})", "(({0})({1} {2} {3}))", of.name, a, operator, b)
        if roll < 0.9 or self.is_flat:
            return self._shift(of, a, b)
        divisor = self.constant(of)
        if roll < 0.93 or "0x0)" in divisor.bl:
            divisor = spell("({} | {})", None, b, cast(of, 1))
        operator, name = self.random.choice((("/", "div"), ("%", "rem")))
        return spell("({0} {1} {2})", "{3}_{4}({0}, {2})", a, operator, divisor, name, of.name)

    def _shift(self, of: Scalar, value: Twin, count: Twin) -> Twin:
        def shifted(operator: str, by: Twin) -> Twin:
            return spell("({1} {2} {3})", "(({0})({1} {2} ({3} & {4})))", of.name, value, operator,
                         by, of.bits - 1)

        roll = self.random.random()
        if roll < 0.7:
            count = cast(of, self.random.randrange(of.bits))
        if roll < 0.1 or roll > 0.95:
            rest = spell("({} - {})", None, cast(of, of.bits), count)
            return spell("({} | {})", None, shifted("<<", count), shifted(">>", rest))
        return shifted(self.random.choice(("<<", ">>")), count)

    def condition(self, depth: int) -> Twin:
        roll = self.random.random()
        logic = self.random.choice(("&&", "||"))
        if depth > 0 and roll < 0.2:
            return spell("({} {} {})", None, self.condition(depth - 1), logic,
                         self.condition(depth - 1))
        if depth > 0 and roll < 0.25:
            return spell("(!{})", None, self.condition(depth - 1))
        of = self.scalar_type()
        left = self.value(of, depth - 1)

        def compared(right: Twin) -> Twin:
            operator = self.random.choice(("<", "<=", ">", ">=", "==", "!="))
            return spell("({} {} {})", None, left, operator, right)

        if roll < 0.4:
            return spell("({} {} {})", None, compared(self.constant(of)), logic,
                         compared(self.constant(of)))
        return compared(self.value(of, depth - 1))
