"""The full set of estimates for a portfolio, its checks, and batches of portfolios."""
