"""Checks the catalogue against eth-consensus-specs: the same containers, with the same field
names and soft limits, and the same roots for random values of each, in every fork and preset.
Also checks the generator's BLS points against the spec's BLS library."""

import importlib
import random
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Any

import ssz
from eth_consensus_specs.debug.random_value import RandomizationMode, get_random_ssz_object
from py_arkworks_bls12381 import G1Point, G2Point

from common import Tally, specs, sszdiff

BASES = (ssz.Container, ssz.ProgressiveContainer)
LARGE = 100_000
# The executable spec lacks these. They are held to the clients' definitions instead.
WIRE = "".join(file.read_text() for file in (Path(__file__).parents[1] / "schema/catalogue/wire").iterdir())
POINTS = Path(__file__).parents[1] / "corpus_generator/src/points.txt"


def multiples_by_last_byte(generator: Any) -> list[str]:
    """For each byte, the least multiple of `generator` whose compressed form ends in it."""
    found: dict[int, str] = {}
    point = generator
    while len(found) < 256:
        compressed = bytes(point.to_compressed_bytes())
        found.setdefault(compressed[-1], compressed.hex())
        point = point + generator
    return [found[last] for last in range(256)]


def point_lines() -> list[str]:
    pairs = zip(multiples_by_last_byte(G1Point()), multiples_by_last_byte(G2Point()), strict=True)
    return [f"{g1} {g2}" for g1, g2 in pairs]


def soft_limits(spec: ModuleType, container: Any) -> dict[str, int]:
    """By field. The spec's table also has the lists of earlier forks, whose limits are hard."""
    # Some of the spec's helpers import the package by its path in a checkout.
    sys.modules.setdefault("tests", ModuleType("tests"))
    sys.modules["tests.core.pyspec.eth_consensus_specs"] = sys.modules["eth_consensus_specs"]
    helpers = importlib.import_module("eth_consensus_specs.test.helpers.ssz")
    limits = helpers.get_soft_list_length_limits(spec)
    return {
        name: int(limits[field.annotation])
        for name, field in container.model_fields.items()
        if field.annotation in limits and issubclass(field.annotation, ssz.ProgressiveList)
    }


def roots(name: str, preset: str, values: list[Any]) -> list[str]:
    """sszdiff's root of each of two values. Unlike `check`, `diff` starts and builds no codec."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / "a.ssz", Path(folder) / "b.ssz"]
        for file, value in zip(files, values, strict=True):
            file.write_bytes(value.encode_bytes())
        answer = sszdiff("diff", name, *files, "--preset", preset, "--most", "0")
    return [answer["root_a"], answer["root_b"]]


def main() -> None:
    tally, rng = Tally(), random.Random(1)
    tally.compare("points", POINTS.read_text().splitlines(), point_lines())
    for preset, fork, spec in specs():
        containers: dict[str, Any] = {
            f"{fork}.{name}": value
            for name, value in vars(spec).items()
            if isinstance(value, type) and issubclass(value, BASES) and value not in BASES
        }
        rows = sszdiff("types", f"{fork}.*", "--preset", preset, "--definitions")
        listed = {row["name"]: row for row in rows}
        of_consensus = [name for name in listed if f"class {name.split('.')[1]}(" not in WIRE]
        tally.compare(f"{preset} {fork}", sorted(of_consensus), sorted(containers))
        for name, container in containers.items():
            fields = {field["name"]: field["type"] for field in listed[name]["type"]["fields"]}
            soft = {field: int(ty["soft_limit"]) for field, ty in fields.items() if "soft_limit" in ty}
            tally.compare(f"{preset} {name} soft limits", soft, soft_limits(spec, container))
            tally.compare(f"{preset} {name} fields", list(fields), list(container.model_fields))
            # With an element in every list, every limit shows in the root.
            values = [get_random_ssz_object(rng, container, 100, 4, RandomizationMode.mode_one_count, False)]
            if listed[name]["min_size"] < LARGE:
                values += [get_random_ssz_object(rng, container, 100, 4, RandomizationMode.mode_random, False)]
            theirs = ["0x" + ssz.hash_tree_root(value).hex() for value in values]
            ours = roots(name, preset, [values[0], values[-1]])
            tally.compare(f"{preset} {name}", ours, [theirs[0], theirs[-1]])
    tally.finish("catalogue")


if __name__ == "__main__":
    main()
