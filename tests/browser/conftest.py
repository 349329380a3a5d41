import os

import pytest

from benchmarks.console import CHROMIUM, chromium
from benchmarks.rig.processes import Api
from benchmarks.rig.receiver import SECRET
from tests.browser.visitor import Visitor

NO_BROWSER = "The console's browser tests did not run: there is no chromium on PATH."


def pytest_terminal_summary(terminalreporter):
    if any(NO_BROWSER in str(report.longrepr) for report in terminalreporter.stats.get("skipped", [])):
        terminalreporter.write_line(NO_BROWSER, yellow=True)


@pytest.fixture(scope="module")  # Playwright holds this thread's event loop for as long as it runs
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(NO_BROWSER)
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def api(tmp_path_factory):
    with Api(tmp_path_factory.mktemp("console"), workers=1, webhook_secret=SECRET) as running:
        yield running


@pytest.fixture(scope="session")
def client(api):
    with api.client() as session:
        yield session


@pytest.fixture
def visitor(browser, api):
    with Visitor(browser, api.url) as someone:
        yield someone
