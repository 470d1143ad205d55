"""Measures detection on faults that nobody chose: random one-token changes to real libraries.

Each mutant meets a short campaign with the known list on and, as the baseline, the official vectors alone.
The same command resumes a run, or takes it further with a greater --mutants. It needs Linux.
"""

import argparse
import hashlib
import os
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from check_planted import write_list_for_checkouts
from common import BINARY
from mutation.go import DynamicSsz
from mutation.javascript import ChainSafe
from mutation.library import Library
from mutation.mutants import Mutant, drawn
from mutation.python import Remerkleable
from mutation.results import Results
from mutation.trials import CAMPAIGN, Outcome, Trials, Verdict

LIBRARIES: dict[str, type[Library]] = {"chainsafe": ChainSafe, "remerkleable": Remerkleable, "dynamic-ssz": DynamicSsz}
# A mutant hangs on the vectors if it takes this many times as long as the released library, and then some.
SLOWDOWN = 3
SPARE_SECONDS = 20


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("vectors", type=Path, help="a tree of the official vectors, for `sszdiff vectors`")
    parser.add_argument("--work", type=Path, required=True, help="a folder for the libraries' copies and the results")
    parser.add_argument("--seed", type=int, required=True, help="decides the mutants, and the campaign's inputs")
    parser.add_argument("--library", choices=LIBRARIES, action="append", help="may be repeated; all by default")
    parser.add_argument("--mutants", type=int, help="for each library; with 0, only its coverage is measured")
    parser.add_argument("--iterations", type=int, help="the inputs of one campaign")
    parser.add_argument(
        "--run-unreached", action="store_true", help="also run mutants in code that a trial never starts"
    )
    return parser.parse_args()


def by_name(trials: Trials) -> dict[str, Callable[[], Outcome]]:
    return {"campaign": trials.campaign, "vectors": trials.vectors}


def check_unchanged(library: Library, trials: Trials, results: Results) -> None:
    """A library that fails as released would have every mutant reported."""

    def must_pass(name: str) -> None:
        outcome = by_name(trials)[name]()
        if outcome.verdict is not Verdict.PASSED:
            sys.exit(f"{library.codecs} as released does not pass the {name}: {outcome.detail}; see {trials.work}")

    with library.with_counters():
        if not library.build():
            sys.exit(f"{library.codecs} as released does not build")
        must_pass("campaign")
        trials.keep_known_issues()
        start = time.monotonic()
        must_pass("vectors")
        results.vectors_seconds = time.monotonic() - start
        results.coverage = {name: library.coverage_under(partial(must_pass, name)) for name in by_name(trials)}


def try_mutant(library: Library, mutant: Mutant, trials: Trials, reached_by: list[str]) -> dict[str, Outcome] | None:
    """`None` if it does not compile or load."""
    with library.changed(mutant):
        if not library.build():
            return None
        return {
            name: trial() if name in reached_by else Outcome(Verdict.NOT_REACHED)
            for name, trial in by_name(trials).items()
        }


def print_report(name: str, library: Library, results: Results, tried: list[Mutant]) -> None:
    coverage = results.coverage["campaign"]
    print(f"\n# {name}\n\nPublic functions that the campaign never calls:\n")
    for source in library.sources:
        if functions := coverage.never_called(source):
            print(f"- {source.name}: {', '.join(functions)}")
    print("\nMutants that the campaign does not report:\n")
    for mutant in tried:
        outcomes = results.outcomes[mutant.id]
        if outcomes["campaign"].verdict is not Verdict.REPORTED:
            verdicts = ", ".join(f"{trial} {outcome.verdict}" for trial, outcome in outcomes.items())
            print(f"- {mutant.id}, {mutant.change} ({verdicts}): `{mutant.line}`")
    print()
    for trial, coverage in results.coverage.items():
        reported = sum(results.outcomes[mutant.id][trial].verdict is Verdict.REPORTED for mutant in tried)
        ran, lines = coverage.lines(library.sources)
        print(f"{name}, {trial}: {reported} of {len(tried)} reported; {ran} of {lines} lines run ({ran / lines:.0%})")


def measure(name: str, arguments: argparse.Namespace) -> None:
    work = arguments.work.resolve() / name
    work.mkdir(parents=True, exist_ok=True)
    os.environ["SSZDIFF_CACHE"] = str(work / "cache")
    library = LIBRARIES[name](work)
    iterations = arguments.iterations or library.iterations
    trials = Trials(work, library.codecs, arguments.vectors.resolve(), arguments.seed, iterations)
    settings = {
        "binary": hashlib.sha256(Path(BINARY).read_bytes()).hexdigest(),
        "campaign": [*CAMPAIGN, iterations],
        "seed": arguments.seed,
        "folder of vectors": str(trials.vectors_folder),
        "--run-unreached": arguments.run_unreached,
    }
    file = work / "results.json"
    results = Results.load(file, settings)
    if not results.coverage:
        write_list_for_checkouts(work / "known.toml")
        check_unchanged(library, trials, results)
        results.save(file)
    trials = replace(trials, vectors_seconds=SPARE_SECONDS + SLOWDOWN * results.vectors_seconds)
    mutants = drawn(library.sources, arguments.seed)
    print(f"{name}: {len(mutants)} sites", flush=True)
    tried: list[Mutant] = []
    for mutant in mutants:
        if len(tried) == (library.mutants if arguments.mutants is None else arguments.mutants):
            break
        if mutant.id not in results.outcomes and mutant.id not in results.unbuilt:
            reached_by = [
                trial for trial, it in results.coverage.items() if arguments.run_unreached or it.reaches(mutant)
            ]
            if outcomes := try_mutant(library, mutant, trials, reached_by):
                results.outcomes[mutant.id] = outcomes
            else:
                results.unbuilt.append(mutant.id)
            results.save(file)
        if mutant.id in results.unbuilt:
            print(f"     {mutant.id}, {mutant.change}: does not build", flush=True)
            continue
        tried.append(mutant)
        verdicts = "; ".join(
            f"{trial} {' '.join(filter(None, it))}" for trial, it in results.outcomes[mutant.id].items()
        )
        print(f"{len(tried):4} {mutant.id}, {mutant.change}: {verdicts}", flush=True)
    print_report(name, library, results, tried)


def main() -> None:
    arguments = parse_arguments()
    for name in arguments.library or LIBRARIES:
        measure(name, arguments)


if __name__ == "__main__":
    main()
