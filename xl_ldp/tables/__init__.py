"""Users' ranges and files to validated histories, through one reader."""
