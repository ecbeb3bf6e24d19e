"""The Monte Carlo engine. It takes nothing from the exact engine: each is the other's check."""
