"""Writes sequences of edits and reads as source text in one library's spelling."""

from typing import Any

from plain import read_plain
from readers import plain_form
from source import SourceWriter
from ssz_type import Json, Kind, SszType, UnsupportedError

# No Python library has a call that makes equal subtrees share memory.
_WITHOUT_EFFECT = ("rebase", "rebase-on")


def edits(writer: SourceWriter, ty: SszType, steps: list[Json]) -> list[str]:
    """Statements that edit `value`, and return the result of `edit` or `edit-and-read`."""
    calls = writer.library.calls
    return [
        "result, aside = [], []",
        *(line for step in steps for line in statements(writer, ty, step)),
        "for value in [*aside, value]:",
        f"    result += [{calls['root']}, {calls['encode']}]",
        'return b"".join(result)',
    ]


def statements(writer: SourceWriter, whole: SszType, step: Json) -> list[str]:
    op = step["op"]
    if op in _WITHOUT_EFFECT:
        return []
    if op == "root":
        return [f"result.append({writer.library.calls['root']})"]
    *_, part = whole.along(step.get("path", []))
    source = _spelled(writer, whole, step)
    match op:
        case "clone" if step["edit_clone"]:
            return ["aside.append(value)", f"value = {source}"]
        case "clone":
            return [f"aside.append({source})"]
        case "equals":
            return [f"result.append(bytes([{source}]))"]
        case "read":
            return [f"result.append({plain_form(writer, part, source)})"]
        case "read-all" | "read-range" | "iterate":
            return _counted(plain_form(writer, part.parts[0], "item"), source)
        case "read-bits":
            return _counted("bytes([bool(item)])", source)
        case "append-past-limit" | "set-past-end" | "read-past-end" | "set-bit-past-end":
            return _attempt(source)
    return source.splitlines()


def _spelled(writer: SourceWriter, whole: SszType, step: Json) -> str:
    """The source of the step's way, among those that the library has for this place."""
    path: list[int] = step.get("path", [])
    *holders, part = whole.along(path)
    holder = holders[-1].kind if holders else None
    ways = [way for way in writer.library.steps.get(step["op"], []) if way.fits(part.kind, holder)]
    if not ways:
        raise UnsupportedError
    keys = whole.keys_of(path)
    blanks: dict[str, Any] = {key: int(step[key]) for key in ("index", "start", "end") if key in step}
    blanks |= {"place": writer.place(whole, path), "keys": keys, "type": writer.name(part)}
    blanks["bit"] = bool(step.get("bit", True))
    if path:
        blanks |= {"holder": writer.place(whole, path[:-1]), "position": int(path[-1])}
        blanks |= {"holder_keys": keys[:-1], "key": repr(keys[-1])}
    if "plain" in step:
        blanks |= _new_value(writer, part if step["op"] == "set" else part.parts[0], bytes.fromhex(step["plain"]))
    return ways[int(step.get("way", 0)) % len(ways)].source.format(**blanks)


def _new_value(writer: SourceWriter, ty: SszType, plain: bytes) -> dict[str, str]:
    content = read_plain(ty, plain)
    new = writer.literal(ty, content)
    return {"new": new, "bare": repr(content) if ty.kind in (Kind.UINT, Kind.BYTE_VECTOR) else new}


def _counted(of_item: str, items: str) -> list[str]:
    # Each item is read before the next is taken, because an iterator may reuse one view.
    return [f"items = [{of_item} for item in {items}]", 'result += [len(items).to_bytes(8, "little"), *items]']


def _attempt(source: str) -> list[str]:
    return [
        "try:",
        *(f"    {line}" for line in source.splitlines()),
        '    result.append(b"\\x01")',
        "except (AttributeError, RecursionError, MemoryError):",
        "    raise  # A missing method is no refusal.",
        "except Exception:",
        '    result.append(b"\\x00")  # Refused, as it must be.',
    ]
