"""Borrowing strength from a benchmark: its PDs, the mapping to it, and the ratio."""
