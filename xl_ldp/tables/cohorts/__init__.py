"""Records to spells, and spells to cohorts and their reconciliation."""
