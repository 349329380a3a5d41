"""Running plans: one runner, two dispatchers and the sweeper."""
