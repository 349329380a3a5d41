"""Records a release, for the tests in this folder to hold every later one to.

    .venv/bin/python -m tests.releases.record CHECKOUT

CHECKOUT is the release's source, which is run with this environment's libraries. The recording goes to
recorded/VERSION, by the version in the checkout's pyproject.toml. Commit it: the tests find it there.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from contextlib import chdir
from pathlib import Path

import sqlalchemy as sa

from benchmarks.rig.processes import MAKEWAY, Api, Postgres, Redis, environment
from benchmarks.rig.receiver import SECRET, Receiver
from service.settings import Settings
from service.store.database import Database
from tests.releases.crawl import every_answer
from tests.releases.databases import PostgresDatabase, SqliteDatabase
from tests.releases.recordings import RECORDED, Recording
from tests.releases.scenario import WEBHOOK_RETRY_S, Scenario

SURFACE = Path(__file__).with_name("surface.py")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("checkout", type=Path, metavar="CHECKOUT")
    checkout = parser.parse_args().checkout.resolve()
    version = tomllib.loads((checkout / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    if (RECORDED / version).exists():
        sys.exit(f"{version} is recorded already. Give the release a version of its own.")

    # From here on, every process that is started runs the release's code, while this one keeps its own.
    os.environ["PYTHONPATH"] = str(checkout)
    with chdir(checkout), tempfile.TemporaryDirectory() as name, Postgres() as postgres:
        check_whose_code_runs(checkout)
        scratch = Path(name)
        recording = Recording(scratch / version)
        recording.folder.mkdir()
        recording.write_json("surface", json.loads(run(sys.executable, SURFACE)))
        for database in (SqliteDatabase(scratch), PostgresDatabase(postgres)):
            record_database(database, recording, scratch)
        shutil.copytree(recording.folder, RECORDED / version)
    print(f"Recorded {version} in {RECORDED / version}")


_OF_THE_MOMENT = {"reserve", "trials", "workers"}  # tables that hold nothing to keep


def run(*command, **settings):
    return subprocess.check_output(command, env=environment(**settings), text=True)


def check_whose_code_runs(checkout):
    for package in ("solver", "service", "makeway"):
        # -P leaves the working folder off the path, as it is for the makeway command.
        found = run(sys.executable, "-P", "-c", f"import {package}; print({package}.__file__)").strip()
        if not Path(found).is_relative_to(checkout):
            sys.exit(f"{package} is loaded from {found}, which is not in {checkout}.")


def record_database(database, recording, scratch):
    scenario = Scenario()
    run(MAKEWAY, "migrate", database_url=database.url)
    settings = {"database_url": database.url, "public_url": "https://makeway.example.com", "workers": 1}
    webhooks = {"webhook_secret": SECRET, "webhook_retry_s": WEBHOOK_RETRY_S}
    with Receiver() as receiver, Api(scratch, **settings, **webhooks) as api, api.client() as client:
        scenario.with_a_worker(client, receiver)
        api.stop()
    # With a broker but no worker, and no secret to sign webhooks with, nothing moves.
    with Redis(scratch) as redis, Api(scratch, broker_url=redis.url, **settings) as api:
        with api.client() as client:
            scenario.with_no_worker(client)
            answers = every_answer(client)
        api.stop()
    check_every_table_has_rows(database)
    recording.write_json(f"{database.kind}-answers", answers)
    recording.write_json(f"{database.kind}-replays", scenario.replays)
    recording.write(database.dump_name, database.dump())


def check_every_table_has_rows(database):
    db = Database(Settings(database_url=database.url))
    with db.connect() as connection:
        for name in set(sa.inspect(connection).get_table_names()) - _OF_THE_MOMENT:
            if not connection.scalar(sa.select(sa.func.count()).select_from(sa.table(name))):
                sys.exit(f"The table {name} is empty. Add to scenario.py something that fills it.")
    db.close()


if __name__ == "__main__":
    main()
