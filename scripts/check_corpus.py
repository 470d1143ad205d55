"""Checks every label of a corpus of the whole catalogue against eth-ssz-specs.

Consensus types are the classes of eth-consensus-specs. The others are built from their
description, except for classic unions, which the package lacks."""

import importlib
import json
import sys
import tempfile
from pathlib import Path
from typing import Any

import ssz

from common import Tally, forks, sszdiff


def spec_class(tree: dict[str, Any]) -> Any:
    """The spec's class for a type, or None for one that holds a classic union."""
    kind = tree["kind"]
    members = tree.get("fields") or tree.get("options") or []
    if kind == "union" and not tree["compatible"]:
        return None
    parts = [spec_class(member["type"]) for member in members]
    parts += [spec_class(tree["element"])] if "element" in tree else []
    if None in parts:
        return None
    limit = tree.get("limit")
    match kind:
        case "boolean":
            return ssz.Boolean
        case "byte" | "uint":
            return getattr(ssz, f"Uint{tree.get('bits', 8)}")
        case "vector" | "bitvector":
            base = ssz.Vector[parts[0]] if parts else ssz.BitVector
            return type("T", (base,), {"LENGTH": tree["length"]})
        case "list" | "bitlist" if limit is None:
            return ssz.ProgressiveList[parts[0]] if parts else ssz.ProgressiveBitList
        case "list" | "bitlist":
            base = ssz.List[parts[0]] if parts else ssz.BitList
            return type("T", (base,), {"LIMIT": int(tree["limit"])})
        case "union":
            options = {member["selector"]: part for member, part in zip(members, parts, strict=True)}
            return type("T", (ssz.CompatibleUnion,), {"OPTIONS": options})
    fields = {member["name"]: part for member, part in zip(members, parts, strict=True)}
    if tree["active_fields"] is None:
        return type("T", (ssz.Container,), {"__annotations__": fields})
    active = tuple(int(bit) for bit in tree["active_fields"])
    return type("T", (ssz.ProgressiveContainer,), {"__annotations__": fields, "ACTIVE_FIELDS": active})


def main() -> None:
    patterns = sys.argv[1] if len(sys.argv) > 1 else "*"
    classes = {}
    for row in sszdiff("types", patterns, "--definitions"):
        prefix, name = row["name"].split(".")
        if prefix in forks():
            spec = importlib.import_module(f"eth_consensus_specs.{prefix}.mainnet")
            classes[row["name"]] = getattr(spec, name)
        else:
            classes[row["name"]] = spec_class(row["type"])
    tally = Tally()
    with tempfile.TemporaryDirectory() as folder:
        sszdiff("corpus", "--out", folder, "--types", patterns)
        manifest = json.loads(Path(folder, "manifest.json").read_text())
        for entry in (entry for entry in manifest if classes[entry["type"]] is not None):
            try:
                value = classes[entry["type"]].decode_bytes(Path(folder, entry["file"]).read_bytes())
                root = "0x" + ssz.hash_tree_root(value).hex()
            except ssz.SSZError:
                root = None
            tally.compare(entry["file"], (entry["valid"], entry["root"]), (root is not None, root))
    print(f"{len(manifest) - tally.passed - tally.failed} cases hold a classic union, which the spec lacks")
    tally.finish("corpus")


if __name__ == "__main__":
    main()
