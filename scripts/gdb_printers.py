"""Has gdb show BL's strings, slices and dynamic arrays by their contents: `source` this file."""
from collections.abc import Iterator
from typing import Any

import gdb


class TextPrinter:
    def __init__(self, value: Any) -> None:
        self.value = value

    def to_string(self) -> Any:
        length = int(self.value["len"])
        return self.value["ptr"].lazy_string("utf-8", length) if length > 0 else ""

    def display_hint(self) -> str:
        return "string"


class ListPrinter:
    def __init__(self, value: Any) -> None:
        self.value = value

    def to_string(self) -> str:
        return f"{self.value.type.strip_typedefs().tag} of {self.value['len']}"

    def children(self) -> Iterator[tuple[str, Any]]:
        for index in range(int(self.value["len"])):
            yield f"[{index}]", self.value["ptr"][index]

    def display_hint(self) -> str:
        return "array"


def printer_for(value: Any) -> TextPrinter | ListPrinter | None:
    name = value.type.strip_typedefs().tag or ""
    if name in ("string", "string_view", "[]u8"):
        return TextPrinter(value)
    return ListPrinter(value) if name.startswith(("[]", "[..]", "...")) else None


gdb.pretty_printers.append(printer_for)
