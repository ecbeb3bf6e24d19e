"""Builds the Windows setup program."""
