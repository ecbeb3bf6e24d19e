"""The rules that fill in what a plan leaves open."""
