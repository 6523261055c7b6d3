"""The random statements of one function. Every loop is bounded, and every index in range."""
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from fuzz.expressions import Expressions, Place
from fuzz.twins import (CLOSE, INTEGERS, S32, S64, U32, U64, Array, Pointer, Record, Scalar,
                        Statement, Twin, Type, cast, declared, joined, spell)

POOL_LENGTH = 128
MAX_COST = 20_000  # Roughly, the statements that one call may run.


@dataclass(frozen=True)
class Function:
    name: str
    parameters: tuple[Type, ...]
    result: Scalar | Record | None
    cost: int


def note(value: Twin, of: Scalar) -> Statement:
    name, wide = ("note_float", Scalar("f64")) if of.is_float else ("note", U64)
    return Statement(spell("{}({});", None, name, cast(wide, value)))


def counting(head: Twin, body: list[Statement]) -> Statement:
    return Statement(spell("loop {} {{", "for ({}) {{", head), body, CLOSE)


def define(name: str, of: Type, value: Twin | None) -> Statement:
    text = (spell("{} = {};", None, declared(name, of), value) if value
            else spell("{};", "{} = {{0}};", declared(name, of)))
    return Statement(text, is_optional=False)


class Statements:
    def __init__(self, random: Random, variables: list[Place], callees: list[Function],
                 result: Scalar | Record | None) -> None:
        self.random = random
        self.expressions = Expressions(random, variables)
        self.callees = callees
        self.result = result
        self.cost = 0
        self.rounds = 1  # Of the loops around the current statement, multiplied.
        self.names = 0

    def fresh_name(self, prefix: str) -> str:
        self.names += 1
        return f"{prefix}{self.names}"

    def value(self, of: Type, depth: int = 3) -> Twin | None:
        if isinstance(of, Scalar):
            return self.expressions.value(of, self.random.randint(0, depth))
        place = self.expressions.place(1, of.target if isinstance(of, Pointer) else of, True)
        if not place or place.is_in_union:
            return None
        return spell("&{}", None, place.text) if isinstance(of, Pointer) else place.text

    def block(self, depth: int, length: int) -> list[Statement]:
        makers: list[Callable[[int], Statement | None]] = [self._assignment] * 8
        makers += [self._note, self._call, self._call, self._copy]
        if depth > 0:
            makers += [self._if] * 4 + [self._loop] * 2 + [self._switch, self._exit, self._bytes]
        self.cost += self.rounds * length
        made = [self.random.choice(makers)(depth - 1) for _ in range(length)]
        return [statement for statement in made if statement]

    def _inner(self, depth: int) -> list[Statement]:
        return self.block(depth, self.random.choice((1, 1, 2, 3)))

    def assign(self, place: Place, value: Twin) -> Twin:
        if isinstance(place.type, Scalar) and place.type.is_float and place.is_in_union:
            value = cast(place.type, spell("tame({})", None, cast(Scalar("f64"), value)))
        return spell("{} = {};", None, place.text, value)

    def _assignment(self, _: int) -> Statement | None:
        place = self.expressions.place(2, writable=True)
        value = self.value(place.type) if place else None
        if not place or not value:
            return None
        if place.is_in_union or self.random.random() < 0.6:
            return Statement(self.assign(place, value))
        operator = self.random.choice("++-*&|^" if place.type in INTEGERS else "+-*")
        return Statement(spell("{} {}= {};", None, place.text, operator, value))

    def _copy(self, _: int) -> Statement | None:
        """Of a record, or of a pointer."""
        target = self.random.choice(self.expressions.variables)
        if isinstance(target.type, Array):
            target = self.expressions.part_of(target, 1)
        value = None if isinstance(target.type, Array) else self.value(target.type)
        return Statement(self.assign(target, value)) if value and target.is_writable else None

    def _bytes(self, _: int) -> Statement | None:
        """Reaches into an integer through a pointer of a narrower type."""
        place = self.expressions.place(1, self.random.choice((U64, S64, U32, S32)), True)
        narrow = self.random.choice([of for of in INTEGERS if of.bits <= 32])
        if not place:
            return None
        part = spell("(@cast(*{}) &{})", "(*({} *)&{})", narrow.name, place.text)
        if self.random.random() < 0.5:
            return note(part, narrow)
        return Statement(self.assign(Place(part, narrow), self.expressions.value(narrow, 1)))

    def _note(self, _: int) -> Statement:
        of = self.expressions.scalar_type()
        return note(self.expressions.value(of, 2), of)

    def _call(self, _: int) -> Statement | None:
        affordable = [f for f in self.callees if self.cost + self.rounds * f.cost < MAX_COST]
        return self.call(self.random.choice(affordable)) if affordable else None

    def call(self, callee: Function) -> Statement | None:
        arguments = [value for of in callee.parameters if (value := self.value(of, 1))]
        if len(arguments) < len(callee.parameters):
            return None
        self.cost += self.rounds * callee.cost
        call = spell("{}({})", None, callee.name, joined(arguments))
        target = self.expressions.place(1, callee.result, True) if callee.result else None
        if not target:
            return Statement(spell("{};", None, call))
        name = self.fresh_name("r")
        store = Statement(self.assign(target, Twin(name, name)))
        return Statement(Twin("{", "{"), [define(name, target.type, call), store], CLOSE)

    def guarded(self, body: list[Statement]) -> Statement:
        head = spell("if {} {{", None, self.expressions.condition(self.random.randint(1, 2)))
        return Statement(head, body, CLOSE)

    def _if(self, depth: int) -> Statement:
        statement = self.guarded(self._inner(depth))
        if self.random.random() < 0.4:
            statement.body += [Statement(Twin("} else {", "} else {")), *self._inner(depth)]
        return statement

    def _exit(self, _: int) -> Statement | None:
        if self.rounds > 1 and self.random.random() < 0.8:
            jump = self.random.choice(("break;", "continue;"))
            return self.guarded([Statement(Twin(jump, jump))])
        value = self.value(self.result) if self.result else Twin("", "")
        return self.guarded([Statement(spell("return {};", None, value))]) if value else None

    def _switch(self, depth: int) -> Statement:
        """C gets a chain of ifs, so that `break` means the same."""
        of = self.random.choice(INTEGERS)
        name = self.fresh_name("w")
        spread = self.random.choice((1, 1, 1, 7))
        chosen = spell("({} & {})", None, self.expressions.value(of, 2), cast(of, 16 * spread - 1))
        values = self.random.sample(range(16 * spread), self.random.randint(2, 10))
        cases = []
        while values:
            own = [cast(of, values.pop())
                   for _ in range(min(len(values), self.random.randint(1, 2)))]
            head = Twin(f"{joined(own).bl} {{",
                        f"else if ({' || '.join(f'{name} == {value.c}' for value in own)}) {{")
            cases.append(Statement(head, self.block(0, 1), CLOSE))
        cases.append(Statement(Twin("default {", "else {"), self._inner(min(depth, 0)),
                               CLOSE, False))
        head = spell("switch {2} {{", "{{ {0} {1} = {2}; if (0) {{}}", of.name, name, chosen)
        return Statement(head, cases, CLOSE)

    def loop_head(self, name: str, of: Scalar, low: Twin, high: Twin) -> Twin:
        """Counts within low <= name < high, where 0 < low <= high, up or down."""
        step = cast(of, self.random.choice((1, 1, 1, 1, 1, 1, 2, 3)))
        one = cast(of, 1)
        start, test, change = self.random.choice((
            *[(low, spell("< {}", None, high), spell("+= {}", None, step))] * 6,
            (low, spell("<= {} - {}", None, high, one), spell("+= {}", None, step)),
            (low, spell("!= {}", None, high), spell("+= {}", None, one)),
            (spell("{} - {}", None, high, one), spell(">= {}", None, low),
             spell("-= {}", None, one))))
        return spell("{0} = {1}; {2} {3}; {2} {4}", None, declared(name, of),
                     start, name, test, change)

    def _loop(self, depth: int) -> Statement | None:
        rounds = self.random.choice((3, 7, 7, 15, 31))
        if self.rounds * rounds > 300:
            return None
        of, name = self.random.choice(INTEGERS + [S32] * 8), self.fresh_name("i")
        count = spell("({} & {})", None, self.expressions.value(of, 1), cast(of, rounds))
        # Some start so high that the counter comes close to wrapping.
        low = cast(of, self.random.choice((1, 1, 1, 5, 2**(of.bits - 1) - 4 - rounds)))
        limit = self.fresh_name("n")
        high = spell("{} + {}", None, low, self.random.choice((count, cast(of, rounds))))
        head = self.loop_head(name, of, low, Twin(limit, limit))
        self.rounds *= rounds
        self.expressions.variables.append(Place(Twin(name, name), of, is_writable=False))
        body = self._inner(depth)
        self.expressions.variables.pop()
        self.expressions.recent.clear()
        self.rounds //= rounds
        return Statement(Twin("{", "{"), [define(limit, of, high), counting(head, body)], CLOSE)

    def array_loop(self, pools: list[Place]) -> Statement:
        """A loop of the kind that gets vectorized, over windows that may overlap."""
        of, name = self.random.choice((S32, S32, S32, S64, Scalar("s16"))), self.fresh_name("i")
        length = spell("({} & {}) + {}", None, self.expressions.value(of, 1), cast(of, 63),
                       cast(of, self.random.choice((2, 34))))
        limit, total = self.fresh_name("n"), self.fresh_name("t")
        total_type = self.random.choice(INTEGERS)
        setup = [define(limit, of, length), define(total, total_type, self.value(total_type, 1))]
        elements = []
        for pool in self.random.choices(self.random.choices(pools, k=2),
                                        k=self.random.randint(1, 3)):
            setup.append(self._window(window := self.fresh_name("window"), pool))
            assert isinstance(pool.type, Array)
            for _ in range(self.random.randint(1, 2)):
                offset = self.random.choice((0, 0, -1, 1, 5))
                index = spell("{} + {}", None, name, cast(of, f"({offset})"))
                elements.append(Place(spell("{}[{}]", None, window, index), pool.type.element))

        outer = self.expressions
        invariants = [place for _ in range(2) if (place := outer.place(0))]
        self.expressions = Expressions(self.random,
                                       [Place(Twin(name, name), of), *invariants, *elements * 2])
        self.expressions.is_flat = True
        body = [self._gather(Place(Twin(total, total), total_type))] * self.random.randint(0, 1)
        for target in self.random.choices(elements, k=self.random.randint(1 - len(body), 2)):
            assert isinstance(target.type, Scalar)
            body.append(Statement(self.assign(target, self.expressions.value(target.type, 2))))
        self.expressions = outer
        self.cost += 100 * len(body)
        loop = counting(self.loop_head(name, of, cast(of, 1), Twin(limit, limit)), body)
        return Statement(Twin("{", "{"), [*setup, loop, note(Twin(total, total), total_type)],
                         CLOSE)

    def _window(self, name: str, pool: Place) -> Statement:
        assert isinstance(pool.type, Array) and isinstance(pool.type.element, Scalar)
        start = self.expressions.index(16, 2)
        text = spell("{0} := []{1}.{{ 112, &{2}[{3}] }};", "{1} *{0} = &{2}[{3}];", name,
                     pool.type.element.name, pool.text, start)
        return Statement(text, is_optional=False)

    def _gather(self, total: Place) -> Statement:
        assert isinstance(total.type, Scalar)
        value = self.expressions.value(total.type, 2)
        operator = self.random.choice("+++-^|&*<>?")
        if operator == "?":
            return self.guarded([Statement(spell("{} += {};", None, total.text, value))])
        if operator in "<>":
            return Statement(spell("if ({0} {1} {2}) {{ {2} = {0}; }}", None,
                                   value, operator, total.text))
        return Statement(spell("{} {}= {};", None, total.text, operator, value))
