"""Probabilities of default for low-default portfolios."""
