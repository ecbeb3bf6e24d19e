"""One module for each sheet of results: its columns, its rows and its look."""
