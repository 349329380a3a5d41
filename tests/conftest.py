def pytest_sessionstart(session):
    """Compile once, before any worker or server starts, so that they all find the kernels on disk."""
    if not hasattr(session.config, "workerinput"):
        from solver.search.warm import warm_up

        warm_up()
