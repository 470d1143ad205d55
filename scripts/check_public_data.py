"""Checks real objects: each is accepted, has its published root, and ethereum_ssz agrees. Each also
comes back from its JSON as the same bytes.

The argument is a folder with `chain/` and `ssv/`, each holding objects and a manifest.json."""

import json
import sys
import tempfile
from pathlib import Path

from common import Tally, sszdiff


def main() -> None:
    tally = Tally()
    for folder in (Path(sys.argv[1], "chain"), Path(sys.argv[1], "ssv")):
        for entry in json.loads((folder / "manifest.json").read_text()):
            file = folder / entry["file"]
            preset = ("--preset", entry.get("preset", "mainnet"))
            answer = sszdiff("check", entry["type"], file, "--value", *preset)
            tally.compare(file, (answer["valid"], answer["codecs"]["ethereum_ssz"]["agrees"]), (True, True))
            if entry.get("root"):
                of_message = entry.get("root_of") == "message"
                root = answer["field_roots"]["message"] if of_message else answer["root"]
                tally.compare(f"the root of {file}", root, entry["root"])
            with tempfile.NamedTemporaryFile("w", suffix=".json") as saved:
                json.dump(answer["value"], saved)
                saved.flush()
                is_equal = sszdiff("diff", entry["type"], file, saved.name, *preset)["equal"]
                tally.compare(f"the JSON of {file}", is_equal, True)
    tally.finish("objects")


if __name__ == "__main__":
    main()
