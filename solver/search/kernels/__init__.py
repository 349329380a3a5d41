"""Compiled loops over the tables. None of them checks bounds: the Python callers validate."""
