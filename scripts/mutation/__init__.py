"""The parts of bench_mutants.py."""
