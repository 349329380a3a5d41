"""How good and how fast the search is, against its rivals and its limits."""
