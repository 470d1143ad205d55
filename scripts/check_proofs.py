"""Checks `sszdiff prove` against the executable spec, on random paths through every fork's state
and block. Given a folder of real chain objects, it also verifies the branches inside them."""

import json
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ssz
from eth_consensus_specs.debug.random_value import RandomizationMode, get_random_ssz_object

from common import Tally, specs, sszdiff

Step = int | str
LISTS = (ssz.List, ssz.ByteList, ssz.BitList, ssz.ProgressiveList, ssz.ProgressiveBitList)


def random_path(value: Any, rng: random.Random) -> list[Step]:
    path: list[Step] = []
    while not isinstance(value, ssz.BaseUint | ssz.Boolean | int) and (not path or rng.random() < 0.85):
        if isinstance(value, ssz.ProgressiveContainer) and rng.random() < 0.05:
            return [*path, "__active_fields__"]
        if isinstance(value, ssz.Container | ssz.ProgressiveContainer):
            name = rng.choice(list(type(value).model_fields))
            path, value = [*path, name], getattr(value, name)
        elif isinstance(value, LISTS) and (len(value.data) == 0 or rng.random() < 0.2):
            return [*path, "__len__"]
        else:
            items = getattr(value, "data", value)
            position = rng.randrange(len(items))
            path, value = [*path, position], items[position]
    return path


def text(path: list[Step]) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).lstrip(".")


def compare_with_spec(tally: Tally, scratch: Path) -> None:
    rng = random.Random(1)
    for preset, fork, spec in specs():
        for name in ("BeaconState", "SignedBeaconBlock"):
            value = get_random_ssz_object(rng, getattr(spec, name), 100, 6, RandomizationMode.mode_random, False)
            scratch.write_bytes(value.encode_bytes())
            for count in (1, 1, 1, 2, 3, 5, 8) * (1 if (preset, name) == ("mainnet", "BeaconState") else 3):
                paths: dict[int, str] = {}
                for path in (random_path(value, rng) for _ in range(count)):
                    index = ssz.get_generalized_index(type(value), *path)
                    if all(
                        index not in ssz.get_path_indices(it) and it not in ssz.get_path_indices(index) for it in paths
                    ):
                        paths[index] = text(path)
                ours = sszdiff("prove", f"{fork}.{name}", scratch, *paths.values(), "--preset", preset)
                nodes = [
                    ssz.hash_tree_root(value),
                    *(ssz.node_root(value, index) for index in paths),
                    *ssz.build_multiproof(value, list(paths)),
                ]
                theirs = ([str(index) for index in paths], ["0x" + node.hex() for node in nodes])
                tally.compare(
                    (preset, fork, paths), (ours["indices"], [ours["root"], *ours["leaves"], *ours["proof"]]), theirs
                )


def branches(fork: str, name: str, value: dict[str, Any]) -> Iterator[tuple[str, str, str, list[str], str]]:
    """Each branch in an object: the type and path that it proves, its leaf's path, its nodes and its root."""
    state, body = f"{fork}.BeaconState", f"{fork}.BeaconBlockBody"
    if name == "BlobSidecar":
        body_root = value["signed_block_header"]["message"]["body_root"]
        yield (
            body,
            f"blob_kzg_commitments[{value['index']}]",
            "kzg_commitment",
            value["kzg_commitment_inclusion_proof"],
            body_root,
        )
        return
    for key in ("header", "attested_header", "finalized_header"):
        if key in value:
            yield (
                body,
                "execution_payload",
                f"{key}.execution",
                value[key]["execution_branch"],
                value[key]["beacon"]["body_root"],
            )
    state_root = value["header" if "header" in value else "attested_header"]["beacon"]["state_root"]
    for key in ("current_sync_committee", "next_sync_committee"):
        if key in value:
            yield state, key, key, value[f"{key}_branch"], state_root
    if "finality_branch" in value:
        yield state, "finalized_checkpoint.root", "finalized_header.beacon", value["finality_branch"], state_root


def verify_real_branches(tally: Tally, chain: Path, scratch: Path) -> None:
    modules = {fork: spec for preset, fork, spec in specs() if preset == "mainnet"}
    for entry in json.loads((chain / "manifest.json").read_text()):
        fork, name = entry["type"].split(".")
        if not name.startswith(("LightClient", "BlobSidecar")):
            continue
        file = chain / entry["file"]
        value = sszdiff("check", entry["type"], file, "--value")["value"]
        for outer, path, leaf_path, nodes, root in branches(fork, name, value):
            # An index depends on the type alone, so the default value gives it.
            scratch.write_bytes(getattr(modules[fork], outer.split(".")[1])().encode_bytes())
            indices = sszdiff("prove", outer, scratch, path)["indices"]
            leaves = sszdiff("prove", entry["type"], file, leaf_path)["leaves"]
            scratch.write_text(json.dumps({"root": root, "indices": indices, "leaves": leaves, "proof": nodes}))
            tally.compare(f"{path} in {file.name}", sszdiff("prove", "--verify", scratch)["valid"], True)


def main() -> None:
    tally = Tally()
    with tempfile.NamedTemporaryFile() as scratch:
        compare_with_spec(tally, Path(scratch.name))
        against_spec = tally.passed
        for chain in sys.argv[1:]:
            verify_real_branches(tally, Path(chain), Path(scratch.name))
    print(f"{against_spec} proofs equal the spec's, and {tally.passed - against_spec} real branches verify")
    tally.finish("proofs")


if __name__ == "__main__":
    main()
