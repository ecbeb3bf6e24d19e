"""The benchmark. Usage: python -m tests.benchmarks [SECTION ...]"""
