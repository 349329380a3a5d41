import psutil
import pytest

from benchmarks.rig.processes import Api, until
from benchmarks.rig.receiver import SECRET, Receiver
from tests.service.clients import disruption, ended, long_search, new_network, searching, submit


@pytest.mark.parametrize("how", ["kill", "terminate"])
def test_a_restart_resumes_what_was_running_and_what_was_queued(tmp_path, how):
    with (
        Api(tmp_path, workers=1, lease_s=3, webhook_secret=SECRET) as api,
        api.client() as client,
        Receiver() as receiver,
    ):
        waiting = disruption(new_network(client), webhook_url=receiver.url)
        running = submit(client, long_search(client, 3, webhook_url=receiver.url))
        searching(client, running)
        queued, family = submit(client, waiting), api.family()
        getattr(api.handle, how)()  # the API alone: its children must follow by themselves
        api.handle.wait(30)
        until(lambda: not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in family))
        assert receiver.about(running) == []
        api.start()
        for plan_id in (running, queued):
            assert ended(client, plan_id)["status"] == "succeeded"
            assert until(lambda plan_id=plan_id: receiver.about(plan_id))[0].verified
