"""The sheets that a user fills in, or that a review carries over."""
