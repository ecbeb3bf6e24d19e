"""Tables of counts, under their layouts and a plan, to histories."""
