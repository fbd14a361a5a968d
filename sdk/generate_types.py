"""Writes both packages' frame types from the protocol's schema, which it reads on standard input.

"make sdk-types" runs it. With --check it changes nothing, and fails if a file is out of date.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

Schema = dict[str, Any]

SDK = Path(__file__).parent
NOTICE = "The frames of Parlor's WebSocket protocol. Generated from its schema by sdk/generate_types.py; do not edit."


class Language:
    """Turns schemas into declarations. Each named type is declared before those that use it."""

    path: Path
    head: str
    scalars: dict[str, str]

    def __init__(self, definitions: dict[str, Schema]) -> None:
        self.definitions = definitions
        self.declared: dict[str, str] = {}

    def source(self) -> str:
        # Frames only inherit from the last two, so they would not be reached.
        for name in "ClientFrame", "ServerFrame", "Play", "Error":
            self.named(name)
        return "\n".join([self.head, *self.declared.values()])

    def named(self, name: str) -> str:
        schema = self.definitions[name]
        if name not in self.declared and self.is_record(schema):
            self.type_of(schema, name)
        elif name not in self.declared:
            self.declared[name] = self.alias(name, self.choices(schema, name))
        return name

    def is_record(self, schema: Schema) -> bool:
        return "properties" in schema or "allOf" in schema

    def type_of(self, schema: Schema, name: str) -> str:
        """An object that has no name in the schema gets the one given."""
        if "$ref" in schema:
            return self.named(schema["$ref"].rpartition("/")[2])
        if not self.is_record(schema):
            return " | ".join(self.choices(schema, name))
        properties, required, is_open = self.flatten(schema)
        fields = [
            (field, self.type_of(value, name + field[0].upper() + field[1:]), field in required)
            for field, value in sorted(properties.items())
        ]
        self.declared[name] = self.record(name, fields, is_open)
        return name

    def choices(self, schema: Schema, name: str) -> list[str]:
        if "anyOf" in schema:
            return [self.type_of(choice, name) for choice in schema["anyOf"]]
        if "const" in schema or "enum" in schema:
            return self.literals([json.dumps(value) for value in schema.get("enum", [schema.get("const")])])
        kinds = schema.get("type", "any")
        return [
            self.array(self.type_of(schema["items"], name + "Item")) if kind == "array" else self.scalars[kind]
            for kind in ([kinds] if isinstance(kinds, str) else kinds)
        ]

    def flatten(self, schema: Schema) -> tuple[dict[str, Schema], set[str], bool]:
        """Returns an object's own and inherited properties, those that it requires, and whether it may have others."""
        if "$ref" in schema:
            return self.flatten(self.definitions[schema["$ref"].rpartition("/")[2]])
        properties, required = dict(schema.get("properties", {})), set(schema.get("required", []))
        is_open = "additionalProperties" in schema
        for part in schema.get("allOf", []):
            inherited, also_required, part_is_open = self.flatten(part)
            properties, required, is_open = inherited | properties, required | also_required, is_open or part_is_open
        return properties, required, is_open

    def literals(self, values: list[str]) -> list[str]:
        raise NotImplementedError

    def array(self, item: str) -> str:
        raise NotImplementedError

    def alias(self, name: str, choices: list[str]) -> str:
        raise NotImplementedError

    def record(self, name: str, fields: list[tuple[str, str, bool]], is_open: bool) -> str:
        raise NotImplementedError


class Python(Language):
    path = SDK / "python/src/parlor/frames.py"
    head = f'''"""{NOTICE}"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, TypedDict, Union

if TYPE_CHECKING:
    from typing_extensions import NotRequired
'''
    scalars = {
        "string": "str", "integer": "int", "number": "float", "boolean": "bool", "null": "None",
        "object": "dict[str, Any]", "any": "Any",
    }

    def literals(self, values: list[str]) -> list[str]:
        return [f"Literal[{', '.join(values)}]"]

    def array(self, item: str) -> str:
        return f"list[{item}]"

    def alias(self, name: str, choices: list[str]) -> str:
        if len(choices) == 1:
            return f"\n{name} = {choices[0]}\n"
        return f"\n{name} = Union[\n" + "".join(f"    {choice},\n" for choice in choices) + "]\n"

    def record(self, name: str, fields: list[tuple[str, str, bool]], is_open: bool) -> str:
        lines = [f"    {field}: {kind if required else f'NotRequired[{kind}]'}\n" for field, kind, required in fields]
        return f"\nclass {name}(TypedDict):\n" + "".join(lines)


class TypeScript(Language):
    path = SDK / "js/src/frames.d.ts"
    head = f"// {NOTICE}\n"
    scalars = {
        "string": "string", "integer": "number", "number": "number", "boolean": "boolean", "null": "null",
        "object": "Record<string, any>", "any": "any",
    }

    def literals(self, values: list[str]) -> list[str]:
        return values

    def array(self, item: str) -> str:
        return f"({item})[]" if "|" in item else f"{item}[]"

    def alias(self, name: str, choices: list[str]) -> str:
        if len(choices) <= 4:
            return f"export type {name} = {' | '.join(choices)};\n"
        return f"export type {name} =" + "".join(f"\n  | {choice}" for choice in choices) + ";\n"

    def record(self, name: str, fields: list[tuple[str, str, bool]], is_open: bool) -> str:
        lines = [f"  {field}{'' if required else '?'}: {kind};\n" for field, kind, required in fields]
        if is_open:
            lines.append("  [field: string]: any;\n")
        return f"export interface {name} {{\n" + "".join(lines) + "}\n"


def main(only_check: bool) -> None:
    definitions = json.load(sys.stdin)["$defs"]
    for language in Python(definitions), TypeScript(definitions):
        source = language.source()
        if not only_check:
            language.path.write_text(source)
        elif language.path.read_text() != source:
            sys.exit(f"{language.path} does not match the schema")


if __name__ == "__main__":
    main(sys.argv[1:] == ["--check"])
