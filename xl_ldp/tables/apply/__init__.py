"""Tables and a full plan to histories. Nothing here guesses."""
