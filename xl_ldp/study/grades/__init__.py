"""A portfolio's grades: their scale, their order and their PDs."""
