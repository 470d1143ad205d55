"""A complete sszdiff child, for remerkleable. Only `library_type` and `answer` know the library."""

import json
import struct
import sys
from importlib.metadata import version
from typing import Any

UNMARSHAL, ROOT = 0, 1
DONE, REJECTED = 0, 1


def library_type(tree: dict[str, Any]) -> Any:
    """The library's type for a TYPE tree. Raises LookupError for one that is left out here."""
    from remerkleable import basic, bitfields, complex

    match tree:
        case {"kind": "boolean"}:
            return basic.boolean
        case {"kind": "byte" | "uint"}:
            return getattr(basic, f"uint{tree.get('bits', 8)}")
        case {"kind": "vector", "element": element, "length": length}:
            return complex.Vector[library_type(element), length]
        case {"kind": "list", "element": element, "limit": str(limit)}:
            return complex.List[library_type(element), int(limit)]
        case {"kind": "bitvector", "length": length}:
            return bitfields.Bitvector[length]
        case {"kind": "bitlist", "limit": str(limit)}:
            return bitfields.Bitlist[int(limit)]
        case {"kind": "container", "fields": fields, "active_fields": None}:
            # Numbered, since a field's own name may be a keyword or one of the library's methods.
            numbered = {f"f{at}": library_type(field["type"]) for at, field in enumerate(fields)}
            return type("Fields", (complex.Container,), {"__annotations__": numbered})
    raise LookupError(tree["kind"])


def answer(ssz_type: Any, operation: int, data: bytes) -> tuple[int, bytes]:
    try:
        value = ssz_type.decode_bytes(data)
        return DONE, value.encode_bytes() if operation == UNMARSHAL else value.hash_tree_root()
    except Exception as error:
        return REJECTED, str(error).encode()


def answer_cases(types: dict[int, Any], body: bytes) -> bytes:
    reply, at = bytearray(), 0
    while at < len(body):
        type_id, operations = struct.unpack_from("<II", body, at)
        at += 8
        fields = []
        for _ in ("bytes", "plain", "extra"):
            (length,) = struct.unpack_from("<I", body, at)
            fields.append(body[at + 4 : at + 4 + length])
            at += 4 + length
        for operation in (UNMARSHAL, ROOT):
            if operations >> operation & 1:
                status, payload = answer(types[type_id], operation, fields[0])
                reply += struct.pack("<BI", status, len(payload)) + payload
    return bytes(reply)


def send(tag: bytes, body: object) -> None:
    data = body if isinstance(body, bytes) else json.dumps(body).encode()
    sys.stdout.buffer.write(tag + struct.pack("<I", len(data)) + data)
    sys.stdout.buffer.flush()


def main() -> None:
    send(b"HELO", {"protocol": 1, "name": "mine", "version": version("eth-remerkleable"), "cost": 200})
    types: dict[int, Any] = {}
    while header := sys.stdin.buffer.read(8):
        tag, length = struct.unpack("<4sI", header)
        body = sys.stdin.buffer.read(length)
        if tag == b"TYPE":
            request = json.loads(body)
            try:
                types[request["id"]] = library_type(request["type"])
                send(tag, {"operations": ["unmarshal", "root"]})
            except LookupError:
                send(tag, {"operations": []})
        else:
            send(tag, answer_cases(types, body) if tag == b"CASE" else None)


if __name__ == "__main__":
    main()
