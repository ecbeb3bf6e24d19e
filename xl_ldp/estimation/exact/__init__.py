"""The exact engine: deterministic quadrature along the chain of the yearly factors."""
