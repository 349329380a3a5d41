"""Schedule recovery for a container fleet."""
