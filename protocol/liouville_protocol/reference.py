"""The JSON Schema and the reference's tables, produced from the message definitions.

`python -m liouville_protocol.reference DOCS_FOLDER` rewrites both.
"""

import json
import sys
from pathlib import Path
from typing import Any

from liouville_protocol.errors import MEANINGS
from liouville_protocol.fields import QUERY, READING
from liouville_protocol.limits import PROTOCOL_VERSION
from liouville_protocol.messages import METHODS, NOTIFICATIONS, REQUEST_ID
from liouville_protocol.shapes import MAP, NIL, RECORDS, TEXT, Field, Method, Record, choice, either, optional

PAGE, SCHEMA = "protocol.md", "protocol.schema.json"
MARKER = "<!-- Everything below is produced by `python -m liouville_protocol.reference docs`. -->"


def json_schema() -> dict[str, Any]:
    """Accepts any one message. The result of a method M is `$defs/M.result`, with `.` for each `/` in M."""
    definitions = {name: record.schema for name, record in sorted(RECORDS.items())}
    messages = []
    for method in (*METHODS.values(), *NOTIFICATIONS.values()):
        stem = method.name.replace("/", ".")
        definitions[f"{stem}.params"] = {"description": method.doc, **method.params.schema}
        parts: dict[str, Any] = {"method": {"const": method.name}, "params": {"$ref": f"#/$defs/{stem}.params"}}
        required = ["method", "params"] if method.params.schema["required"] else ["method"]
        if method.result:
            definitions[f"{stem}.result"] = method.result.schema
            parts["id"] = REQUEST_ID.schema
            required.append("id")
        messages.append({"type": "object", "properties": parts, "required": required})
    definitions["Error"] = Record(
        Field("code", choice(*(kind.code for kind in MEANINGS)), "What went wrong, for programs."),
        Field("message", TEXT, "What went wrong, for people."),
        optional("data", MAP, "Details."),
    ).schema
    for key, value in (("result", MAP.schema), ("error", {"$ref": "#/$defs/Error"})):
        parts = {"id": either(REQUEST_ID, NIL).schema, key: value}
        messages.append({"type": "object", "properties": parts, "required": ["id", key]})
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"Liouville protocol {PROTOCOL_VERSION}",
        "oneOf": messages,
        "$defs": definitions,
    }


def tables() -> str:
    lines = ["## Error codes", "", "| code | meaning |", "| --- | --- |"]
    lines += [f"| `{kind.code}` | {meaning} |" for kind, meaning in MEANINGS.items()]
    lines += ["", "## Shared fields", "", "A `?` marks a field that may be absent or nil.", ""]
    lines += [*_table("query parameter", QUERY), *_table("reading field", READING), "## Methods", ""]
    for method in METHODS.values():
        lines += _section(method)
    lines += ["## Notifications from the kernel", ""]
    for method in NOTIFICATIONS.values():
        lines += _section(method)
    lines += ["## Records", ""]
    for name, record in sorted(RECORDS.items()):
        lines += [f"### {name}", "", *_table("field", tuple(record.fields.values()))]
    return "\n".join(lines)


def _section(method: Method) -> list[str]:
    lines = [f"### `{method.name}`", "", method.doc, "", *_own("parameter", method.params, QUERY, "query parameters")]
    if method.result:
        lines += _own("result", method.result, READING, "reading fields") or ["The result is `{}`.", ""]
    return lines


def _own(heading: str, record: Record, shared: tuple[Field, ...], title: str) -> list[str]:
    fields = tuple(record.fields.values())
    if not all(field in fields for field in shared):
        return _table(heading, fields)
    rows = _table(heading, tuple(field for field in fields if field not in shared))
    return [*rows[:-1], f"| ... | | The [{title}](#shared-fields). |", ""]


def _table(heading: str, fields: tuple[Field, ...]) -> list[str]:
    rows = [
        f"| `{each.name}`{'' if each.required else '?'} | {each.shape.label} | {_code(each.doc)} |" for each in fields
    ]
    return [f"| {heading} | type | meaning |", "| --- | --- | --- |", *rows, ""] if rows else []


def _code(text: str) -> str:
    """Outside backquotes, Markdown would take the stars of a formula for emphasis."""
    return "`".join(part if index % 2 else part.replace("*", r"\*") for index, part in enumerate(text.split("`")))


def produced(docs: Path) -> dict[Path, str]:
    prose = (docs / PAGE).read_text(encoding="utf-8").partition(MARKER)[0]
    return {docs / PAGE: f"{prose}{MARKER}\n\n{tables()}", docs / SCHEMA: _one_definition_a_line(json_schema())}


def _one_definition_a_line(schema: dict[str, Any]) -> str:
    messages = ",\n".join(f"    {json.dumps(message)}" for message in schema.pop("oneOf"))
    definitions = ",\n".join(f'    "{name}": {json.dumps(value)}' for name, value in schema.pop("$defs").items())
    head = "".join(f'  "{key}": {json.dumps(value)},\n' for key, value in schema.items())
    return f'{{\n{head}  "oneOf": [\n{messages}\n  ],\n  "$defs": {{\n{definitions}\n  }}\n}}\n'


if __name__ == "__main__":
    for path, text in produced(Path(sys.argv[1])).items():
        path.write_text(text, encoding="utf-8")
