"""One search on several cores: a forked process for each further core, and the plans that they swap."""
