"""Random, well-defined programs that print one checksum."""
from random import Random

from fuzz.expressions import Expressions, Place
from fuzz.statements import POOL_LENGTH, Function, Statements, counting, define, note
from fuzz.twins import (CLOSE, FLOATS, INTEGERS, S32, Array, Pointer, Program, Record, Scalar,
                        Statement, Twin, Type, cast, declared, joined, spell)


def _notes(place: Twin, of: Type, depth: int = 0) -> list[Statement]:
    """Adds every scalar in a variable to the checksum."""
    if isinstance(of, Record):
        return [statement for i, member in enumerate(of.members)
                for statement in _notes(spell("{}.m{}", None, place, i), member, depth)]
    if isinstance(of, Array):
        body = _notes(spell("{}[k{}]", None, place, depth), of.element, depth + 1)
        return [_for_each(f"k{depth}", of.length, body)]
    return [note(place, of)] if isinstance(of, Scalar) else []


def _for_each(name: str, length: int, body: list[Statement]) -> Statement:
    head = spell("{0} = 0; {1} < {2}; {1} += 1", None, declared(name, S32), name, length)
    return counting(head, body)


def _variable(name: str, of: Type, is_writable: bool = True) -> Place:
    return Place(Twin(name, name), of, is_writable)


class _Generator:
    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.random = Random(seed)
        self.constants = Expressions(self.random, [])
        self.items: list[Statement] = []
        self.records: list[Record] = []
        self.globals: list[Place] = []
        self.pools: list[Place] = []
        self.functions: list[Function] = []

    def generate(self) -> list[Statement]:
        scale = self.random.choice((1, 1, 1, 1, 3))
        for _ in range(self.random.randint(1, 1 + scale)):
            self._add_record()
        for of in [*self.records, *(self._type() for _ in range(2 * scale))]:
            self._add_global(self.globals, of)
        for element in self.random.choices(INTEGERS + FLOATS, k=2):
            self._add_global(self.pools, Array(element, POOL_LENGTH))
        for _ in range(self.random.randint(scale, 2 * scale)):
            self._add_function()
        if self.random.random() < 0.3:
            self._add_recursion()
        self._add_main()
        return self.items

    def _type(self) -> Type:
        roll = self.random.random()
        of: Type = self.constants.scalar_type()
        if roll < 0.25 and self.records:
            of = self.random.choice(self.records)
        return Array(of, self.random.choice((2, 3, 4, 8))) if 0.2 < roll < 0.35 else of

    def _add_record(self) -> None:
        name = f"Record{len(self.records)}_{self.seed}"
        is_union = self.random.random() < 0.25
        # C leaves the padding of a struct, and all but a union's first member, undefined.
        members: list[Type] = [self._type() for _ in range(self.random.randint(1, 4))]
        if is_union:
            scalars = self.random.choices(INTEGERS + FLOATS, k=3)
            members = [Scalar("u64"), *scalars[:2], Array(scalars[2], 64 // scalars[2].bits)]
        self.records.append(Record(name, tuple(members), is_union))
        head = spell("{0} :: {1} {{", "typedef {1} {{", name, "union" if is_union else "struct")
        fields = [Statement(spell("{};", None, declared(f"m{i}", member)), is_optional=False)
                  for i, member in enumerate(members)]
        self.items.append(Statement(head, fields, spell("}}", "}} {};", name), False))

    def _add_global(self, group: list[Place], of: Type) -> None:
        name = f"g{len(self.globals) + len(self.pools)}_{self.seed}"
        value = self.constants.constant(of) if isinstance(of, Scalar) else None
        self.items.append(define(name, of, value))
        group.append(_variable(name, of))

    def _parameter_type(self) -> Type:
        of = self._type()
        while isinstance(of, Array):
            of = of.element
        assert not isinstance(of, Pointer)
        return Pointer(of) if self.random.random() < 0.2 else of

    def _emit_function(self, function: Function, body: list[Statement]) -> None:
        parameters = joined([declared(f"p{i}", of) for i, of in enumerate(function.parameters)])
        result = function.result.name if function.result else ""
        hint = self.random.choice(("", "", "#noinline ", "#inline "))
        head = spell("{0} :: fn ({1}) {2} {3}{{", "static {4} {0}({1}) {{", function.name,
                     parameters, result, hint, result or "void")
        self.items.append(Statement(head, body, CLOSE, False))
        self.functions.append(function)

    def _locals(self, statements: Statements) -> list[Statement]:
        body = []
        for _ in range(self.random.choice((2, 4, 6, 18))):
            of = self._type() if self.random.random() < 0.85 else self._parameter_type()
            value = None if isinstance(of, Array) else statements.value(of, 2)
            if value or not isinstance(of, Pointer):
                body.append(define(name := statements.fresh_name("v"), of, value))
                statements.expressions.variables.append(_variable(name, of))
        return body

    def _add_function(self) -> None:
        parameters = tuple(self._parameter_type()
                           for _ in range(self.random.choice((0, 1, 2, 4, 14))))
        results: list[Scalar | Record | None] = [None, *self.records,
                                                 *self.random.sample(INTEGERS + FLOATS, 4)]
        result = self.random.choice(results)
        variables = self.globals + [_variable(f"p{i}", of, False)
                                    for i, of in enumerate(parameters)]
        statements = Statements(self.random, variables, self.functions, result)
        body = self._locals(statements)
        work = statements.block(3, self.random.choice((1, 3, 6, 10)))
        for _ in range(self.random.randint(0, 2)):
            work.insert(self.random.randint(0, len(work)), statements.array_loop(self.pools))
        body += work
        for place in variables[len(self.globals):]:
            body += _notes(place.text, place.type) if self.random.random() < 0.5 else []
        if result:
            value = statements.value(result) or next(
                place.text for place in self.globals if place.type == result)
            body.append(Statement(spell("return {};", None, value), is_optional=False))
        name = f"function{len(self.functions)}_{self.seed}"
        self._emit_function(Function(name, parameters, result, statements.cost + 20), body)

    def _add_recursion(self) -> None:
        of, count = self.random.choice(INTEGERS), Scalar("u8")
        variables = self.globals + [_variable("p0", count, False), _variable("p1", of, False)]
        statements = Statements(self.random, variables, [], of)
        term, last, argument = (statements.expressions.value(of, 2) for _ in range(3))
        name = f"recursion_{self.seed}"
        call = spell("{}(p0 - {}, {})", None, name, cast(count, 1), argument)
        operator = self.random.choice(("", "+", "+", "*", "^", "-"))
        stop = spell("if (p0 == {}) {{ return {}; }}", None, cast(count, 0), last)
        again = spell("return {} {};", None, operator and f"term {operator}", call)
        body = [Statement(stop, is_optional=False), *statements.block(1, 2),
                define("term", of, term), Statement(again, is_optional=False)]
        self._emit_function(Function(name, (count, of), of, 255 * statements.cost), body)

    def _add_main(self) -> None:
        statements = Statements(self.random, list(self.globals), self.functions, None)
        body = []
        for pool in self.pools:
            assert isinstance(pool.type, Array) and isinstance(pool.type.element, Scalar)
            value = cast(pool.type.element, "((k * k * 40503 + k * 77) % 100003 - 50000)")
            body.append(_for_each("k", POOL_LENGTH,
                                  [Statement(spell("{}[k] = {};", None, pool.text, value))]))
        body += [call for function in self.functions * 2 if (call := statements.call(function))]
        for place in statements.expressions.variables + self.pools:
            body += _notes(place.text, place.type)
        head = spell("run_{} :: fn () #noinline {{", "static void run_{}(void) {{", self.seed)
        self.items.append(Statement(head, body, CLOSE, False))


def generate(seed: int) -> Program:
    return Program(seed, _Generator(seed).generate())
