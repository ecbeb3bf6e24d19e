"""The change since last year's report."""
