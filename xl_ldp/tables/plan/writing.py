"""A plan as TOML. Each entry is one line with a dotted key, so it can be pasted anywhere."""

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

import tomli_w

_COMMENT_WIDTH = 98


def as_toml(mapping: Mapping[str, Any], comments: Mapping[str, str]) -> str:
    """A comment stands above its entry. That of the key "" opens the file, and others close it."""
    left = dict(comments)
    lines = [*_comment(left.pop("", "")), ""]
    for key, line in entries(mapping):
        lines += ["", *_comment(left.pop(key)), line, ""] if key in left else [line]
    for text in left.values():
        lines += ["", *_comment(text)]
    return "\n".join(lines).replace("\n\n\n", "\n\n").strip() + "\n"


def entries(mapping: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each one's dotted key, and its line."""
    for key, value in mapping.items():
        if isinstance(value, Mapping):
            for name, each in value.items():
                quoted_name = tomli_w.dumps({name: 0}).removesuffix(" = 0\n")
                yield f"{key}.{name}", f"{key}.{quoted_name} = {_value(each)}"
        else:
            yield key, f"{key} = {_value(value)}"


def _value(value: object) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return tomli_w.dumps({"x": value}).removeprefix("x = ").rstrip("\n")


def _comment(text: str) -> Iterator[str]:
    """An indented line is an entry to copy, and stays whole."""
    for paragraph in text.splitlines():
        printable = "".join(c if c.isprintable() else " " for c in paragraph)
        whole = printable.startswith(" ")
        parts = [printable.strip()] if whole else textwrap.wrap(printable, _COMMENT_WIDTH)
        yield from (f"# {part}" for part in parts)
