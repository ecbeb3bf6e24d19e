"""The Excel add-in: its worksheet functions, its ribbon, and their build and installation."""
