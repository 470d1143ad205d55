"""Checks the catalogue against eth-consensus-specs: the same containers, with the same field
names, and the same roots for random values of each, in every fork and preset."""

import random
import tempfile
from pathlib import Path
from typing import Any

import ssz
from eth_consensus_specs.debug.random_value import RandomizationMode, get_random_ssz_object

from common import Tally, specs, sszdiff

BASES = (ssz.Container, ssz.ProgressiveContainer)
LARGE = 100_000
# The executable spec lacks these. They are held to the clients' definitions instead.
WIRE = "".join(file.read_text() for file in (Path(__file__).parents[1] / "schema/catalogue/wire").iterdir())


def main() -> None:
    tally, rng = Tally(), random.Random(1)
    for preset, fork, spec in specs():
        containers: dict[str, Any] = {
            f"{fork}.{name}": value
            for name, value in vars(spec).items()
            if isinstance(value, type) and issubclass(value, BASES) and value not in BASES
        }
        listed = {row["name"]: row for row in sszdiff("types", f"{fork}.*", "--preset", preset)}
        of_consensus = [name for name in listed if f"class {name.split('.')[1]}(" not in WIRE]
        tally.compare(f"{preset} {fork}", sorted(of_consensus), sorted(containers))
        for name, container in containers.items():
            # With an element in every list, every limit shows in the root.
            modes = [RandomizationMode.mode_one_count]
            if listed[name]["min_size"] < LARGE:
                modes += [RandomizationMode.mode_random] * 2
            for mode in modes:
                value = get_random_ssz_object(rng, container, 100, 4, mode, False)
                with tempfile.NamedTemporaryFile() as file:
                    Path(file.name).write_bytes(value.encode_bytes())
                    answer = sszdiff("check", name, file.name, "--preset", preset)
                theirs = ("0x" + ssz.hash_tree_root(value).hex(), list(container.model_fields))
                ours = (answer["root"], list(answer["field_roots"] or []))
                tally.compare(f"{preset} {name}", ours, theirs)
    tally.finish("catalogue")


if __name__ == "__main__":
    main()
