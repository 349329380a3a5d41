"""Real servers on loopback, for the service's benchmarks and tests."""
