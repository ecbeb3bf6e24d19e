"""Sheets to tidy tables."""
