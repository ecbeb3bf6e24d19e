"""Obligor records under a full plan."""
