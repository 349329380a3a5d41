"""Whatever worked with a release's routes, commands, settings and library still does."""

import pytest

import makeway
from tests.releases.breaks import BREAKS
from tests.releases.recordings import RECORDED, Recording, releases
from tests.releases.surface import describe


@pytest.fixture(scope="module")
def today():
    return describe()


@pytest.mark.parametrize("part", BREAKS)
@pytest.mark.parametrize("release", releases())
def test_nothing_that_a_release_offered_is_taken_away(today, release, part):
    released = Recording(RECORDED / release).read_json("surface")[part]
    assert released
    assert list(BREAKS[part](released, today[part])) == []


def test_the_next_recording_will_hold_the_public_package_and_its_clients_methods(today):
    described = today["library"]
    assert {f"makeway.{name}" for name in makeway.__all__} <= described.keys()
    assert described["makeway.NotFound"]["bases"][:2] == ["NotFound", "ServiceError"]
    assert described["makeway.Client.post_snapshot"]["signature"]["parameters"]["idempotency_key"]["by_name"]
    assert list(BREAKS["library"](described, described)) == []
