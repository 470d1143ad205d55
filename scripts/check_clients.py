"""Plants four faults of definition in a copy of one client in each language, set up from a manifest.
Each must give one new issue that names its field. The Go copy's reproducers must show their faults too.

Usage: check_clients.py [CLIENT..]
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from check_planted import PROJECT, output_of
from common import BINARY, Tally, sszdiff

TYPES = (
    "phase0.*VoluntaryExit,phase0.Deposit*,phase0.Eth1Data,phase0.*IndexedAttestation,"
    "phase0.AttesterSlashing,phase0.*BeaconBlockHeader,phase0.SigningData"
)


def replace(file: Path, old: str, new: str) -> None:
    text, count = re.subn(old, new, file.read_text(), count=1, flags=re.DOTALL)
    if count != 1:
        sys.exit(f"{file} does not match {old!r}")
    file.write_text(text)


def writable_copy(source: Path | str, copy: Path) -> None:
    shutil.copytree(source, copy)
    output_of("chmod", "-R", "u+w", copy)


def require_local_module(checkout: Path, package: Path) -> None:
    """Makes a Go package need one of its checkout's `replace` lines, which its reproducers then need too."""
    name = "example.invalid/local"
    (checkout / "local").mkdir()
    (checkout / "local/go.mod").write_text(f"module {name}\n")
    (checkout / "local/local.go").write_text("package local\n")
    (package / "local.go").write_text(f'package {package.name}\nimport _ "{name}"\n')
    output_of("go", "mod", "edit", f"-require={name}@v0.0.0", f"-replace={name}=./local", folder=checkout)


def go_eth2_client(copy: Path, _cache: Path) -> list[str]:
    module = "github.com/attestantio/go-eth2-client@v0.30.1"
    found = output_of("go", "mod", "download", "-json", module, folder=copy.parent)
    writable_copy(json.loads(found)["Dir"], copy)
    folder = copy / "spec/phase0"
    # The structs' JSON methods would not compile with these changes.
    (folder / "signingdata.go").write_text(
        'package phase0\ntype SigningData struct {\nObjectRoot Root `ssz-size:"32"`\n}\n'
    )
    (folder / "depositmessage.go").write_text(
        "package phase0\ntype DepositMessage struct {\nPublicKey BLSPubKey\n"
        'WithdrawalCredentials []byte `ssz-size:"32"`\nAmount uint32\n}\n'
    )
    replace(folder / "voluntaryexit.go", r"(\tEpoch +Epoch\n)(\tValidatorIndex V\w+\n)", r"\2\1")
    replace(folder / "indexedattestation.go", '"2048"', '"2047"')
    output_of("go", "generate", ".", folder=folder)
    require_local_module(copy, folder)
    return [
        "DepositMessage.amount",
        "IndexedAttestation.attesting_indices",
        "SigningData.domain",
        "VoluntaryExit.epoch",
    ]


def alloy(copy: Path, cache: Path) -> list[str]:
    output_of(BINARY, "setup", "alloy")
    work = next(cache.glob("alloy@*/work"))
    packages = json.loads(output_of("cargo", "metadata", "--format-version=1", folder=work))
    crate = next(it for it in packages["packages"] if it["name"] == "alloy-rpc-types-beacon")
    writable_copy(Path(crate["manifest_path"]).parent, copy)
    block = copy / "src/block.rs"
    replace(
        block,
        r"(struct VoluntaryExit \{.*?pub )epoch(.*?pub )validator_index",
        r"\1validator_index\2epoch",
    )
    replace(block, r"(struct Eth1Data \{.*?pub deposit_count: )u64", r"\1u32")
    replace(block, r"(struct SignedBeaconBlockHeader \{.*?BeaconBlockHeader,\n).*?\}", r"\1}")
    # Its lists have no limits, so one gets the type that has.
    replace(block, "attesting_indices: Vec<u64>", "attesting_indices: VariableList<u64, Limit>")
    replace(block, r'#\[serde_as\(as = "Vec<DisplayFromStr>"\)\]', "")
    with block.open("a") as source:
        source.write("use ssz_types::{typenum, VariableList};\n")
        source.write("type Limit = typenum::Sub1<typenum::U2048>;\n")
    with (copy / "Cargo.toml").open("a") as manifest:
        manifest.write('\n[dependencies.ssz_types]\nversion = "0.14.1"\n')
    return [
        "Eth1Data.deposit_count",
        "IndexedAttestation.attesting_indices",
        "SignedBeaconBlockHeader.signature",
        "VoluntaryExit.epoch",
    ]


def lodestar(copy: Path, cache: Path) -> list[str]:
    output_of(BINARY, "setup", "lodestar")
    writable_copy(next(cache.glob("lodestar@*/node_modules/@lodestar/types")), copy)
    types = copy / "lib/phase0/sszTypes.js"
    replace(types, r"(const VoluntaryExit = .*?\n)(.*?\n)(.*?\n)", r"\1\3\2")
    replace(types, r"(const SigningData = .*?)domain: Domain,", r"\1")
    replace(types, r"(const DepositMessage = .*?amount: )UintNum64", r"\1primitiveSsz.Uint32")
    replace(types, r"(const CommitteeIndices = .*?MAX_VALIDATORS_PER_COMMITTEE)", r"\1 - 1")
    return [
        "DepositMessage.amount",
        "IndexedAttestation.attesting_indices",
        "SigningData.domain",
        "VoluntaryExit.epoch",
    ]


CLIENTS: dict[str, Callable[[Path, Path], list[str]]] = {
    "go-eth2-client": go_eth2_client,
    "alloy": alloy,
    "lodestar": lodestar,
}


def check(name: str, scratch: Path, cache: Path, tally: Tally) -> None:
    fields = CLIENTS[name](scratch / name, cache)
    manifest = scratch / f"{name}.toml"
    shipped = (PROJECT / f"codecs/clients/{name}.toml").read_text()
    manifest.write_text(f'checkout = "{name}"\n{shipped}')
    output_of(BINARY, "setup", manifest)
    run = sszdiff(
        *("run", "--sweep", "--codecs", f"{name}@local", "--types", TYPES),
        *("--report-dir", scratch / f"{name}-report"),
    )
    new = [issue for issue in run["issues"] if not issue["known"]]
    named = [f"{issue['cause']} {issue['type']}.{issue['path']}" for issue in new]
    print(name, named, flush=True)
    tally.compare(f"{name}'s new issues", len(new), len(fields))
    for field in fields:
        tally.compare(f"{name} {field}", sum(field in text for text in named), 1)


def check_go_reproducers(scratch: Path, tally: Tally) -> None:
    """Faults of definition have no reproducer, so this takes one of the release's known faults."""
    report = scratch / "known-report"
    inputs = ("--types", "altair.SyncAggregate", "--seed", "1", "--iterations", "5000")
    sszdiff("run", "--codecs", "go-eth2-client@local", *inputs, "--report-dir", report)
    checked = subprocess.run([PROJECT / "scripts/check_reproducers.sh", report], check=False)
    tally.compare("the exit status of check_reproducers.sh", checked.returncode, 0)


def main() -> None:
    tally = Tally()
    with tempfile.TemporaryDirectory() as folder:
        cache = Path(os.environ.setdefault("SSZDIFF_CACHE", f"{folder}/cache"))
        for name in sys.argv[1:] or CLIENTS:
            check(name, Path(folder), cache, tally)
            if name == "go-eth2-client":
                check_go_reproducers(Path(folder), tally)
    tally.finish("faults in clients' definitions")


if __name__ == "__main__":
    main()
