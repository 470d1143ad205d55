"""Converts between the spec's JSON and that of a library which maps some kinds otherwise.

What does not have the expected form is passed on as it is, in both directions: a flaw is then for the
library to refuse, and a wrong answer for sszdiff to see.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ssz_type import CONTAINERS, SEQUENCES, UNIONS, Kind, SszType

type Convert = Callable[[SszType, Any], Any]


class Conversion(NamedTuple):
    """For one level of a value. Its parts have conversions of their own."""

    to_library: Convert
    to_spec: Convert
    reads_spec_form: bool = False
    """Whether the library's reader takes the spec's form too, which then reaches it unchanged."""


type JsonMapping = Mapping[Kind, Conversion]


def _number(_: SszType, json: Any) -> Any:
    return int(json) if isinstance(json, str) and re.fullmatch(r"-?[0-9]+", json) else json


def _decimal(_: SszType, json: Any) -> Any:
    return str(json) if type(json) is int else json


def hex_bytes(json: Any) -> bytes | None:
    is_hex = isinstance(json, str) and re.fullmatch(r"0x(?:[0-9a-fA-F]{2})*+", json)
    return bytes.fromhex(json[2:]) if is_hex else None


def _byte_number(_: SszType, json: Any) -> Any:
    data = hex_bytes(json)
    return data[0] if data and len(data) == 1 else json


def _byte_hex(_: SszType, json: Any) -> Any:
    return f"0x{json:02x}" if type(json) is int else json


UINT_AS_NUMBER = Conversion(_number, _decimal)
BYTE_AS_NUMBER = Conversion(_byte_number, _byte_hex)


def union_with_number(payload_key: str) -> Conversion:
    """The selector is a number, and the payload stands under this key."""

    def converter(selector: Convert, old_key: str, new_key: str) -> Convert:
        def convert(ty: SszType, json: Any) -> Any:
            if not isinstance(json, dict) or json.keys() != {"selector", old_key}:
                return json
            return {"selector": selector(ty, json["selector"]), new_key: json[old_key]}

        return convert

    return Conversion(converter(_number, "data", payload_key), converter(_decimal, payload_key, "data"))


def as_written(mapping: JsonMapping, ty: SszType, json: Any) -> Any:
    """The spec's JSON in the form that the library writes."""
    if ty.kind in CONTAINERS and isinstance(json, dict):
        # With all fields present, the keys are taken in their order, whatever their names. A text that
        # lacks a field always comes with numbered keys.
        keys = list(json) if len(json) == len(ty.parts) else [f"f{index}" for index in range(len(ty.parts))]
        fields = zip(keys, ty.field_names(), ty.parts, strict=True)
        json = {name: as_written(mapping, part, json[key]) for key, name, part in fields if key in json}
    json = _with_parts(ty, json, lambda part, member: as_written(mapping, part, member))
    return mapping[ty.kind].to_library(ty, json) if ty.kind in mapping else json


def for_reading(mapping: JsonMapping, ty: SszType, json: Any) -> Any:
    return as_written({kind: it for kind, it in mapping.items() if not it.reads_spec_form}, ty, json)


def in_spec_form(mapping: JsonMapping, ty: SszType, json: Any) -> Any:
    if ty.kind in mapping:
        json = mapping[ty.kind].to_spec(ty, json)
    if ty.kind in CONTAINERS and isinstance(json, dict):
        fields = enumerate(zip(ty.field_names(), ty.parts, strict=True))
        return {f"f{index}": in_spec_form(mapping, part, json[name]) for index, (name, part) in fields if name in json}
    return _with_parts(ty, json, lambda part, member: in_spec_form(mapping, part, member))


def _with_parts(ty: SszType, json: Any, convert: Convert) -> Any:
    """A sequence or a union in the spec's form, with each part converted."""
    if ty.kind in SEQUENCES and isinstance(json, list):
        return [convert(ty.parts[0], element) for element in json]
    if ty.kind in UNIONS and isinstance(json, dict):
        for selector, option in zip(ty.keys, ty.parts, strict=True):
            if json.get("selector") == str(selector) and "data" in json:
                return {**json, "data": convert(option, json["data"])}
    return json
