import pytest

from benchmarks.rig.processes import Postgres
from benchmarks.rig.stack import Stack


@pytest.fixture(scope="module")
def running_stack(tmp_path_factory):
    """With a Postgres of its own, to kill."""
    settings = {"lease_s": 3, "webhook_timeout_s": 3, "webhook_retry_s": ",".join(["0.2"] * 20)}
    with Postgres() as postgres, Stack(tmp_path_factory.mktemp("stack"), postgres, **settings) as stack:
        yield stack


@pytest.fixture
def stack(running_stack):
    """One API and one worker. Whatever the test before killed is started again."""
    for process in (running_stack.postgres, running_stack.redis, *running_stack.apis, *running_stack.workers):
        process.resume()
        if not process.running():
            process.start()
    return running_stack
