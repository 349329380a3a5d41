import re
from dataclasses import dataclass
from functools import partial

import pytest
from jsonschema import Draft202012Validator

from benchmarks.rig.processes import Api, Postgres
from benchmarks.rig.receiver import SECRET, Receiver
from benchmarks.rig.stack import Stack
from service.settings import Settings
from service.store.database import Database
from service.store.schema import migrate
from tests.service.clients import new_network, together

# One worker, so that a test can keep it busy. Short retries, so that a test can see them all.
SETTINGS = {"workers": 1, "webhook_retry_s": "0.2,0.2,0.2", "webhook_timeout_s": 3, "max_study_plans": 20}


@dataclass
class Service:
    api: Api
    receiver: Receiver
    database_url: str


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session", params=together("embedded", "postgres"))
def service(request, tmp_path_factory):
    """SQLite with local workers; then Postgres, Redis and a Celery worker."""
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "embedded":
        with Api(folder, webhook_secret=SECRET, **SETTINGS) as api, Receiver() as receiver:
            yield Service(api, receiver, f"sqlite:///{folder}/makeway.sqlite")
    else:
        with Stack(folder, request.getfixturevalue("postgres"), **SETTINGS) as stack:
            yield Service(stack.apis[0], stack.receiver, stack.database_url)


@pytest.fixture(scope="session")
def client(service):
    """Holds every answer to the OpenAPI document."""
    with service.api.client() as session:
        session.event_hooks["response"] = [partial(conforms, session.get("/openapi.json").json())]
        yield session


def conforms(document, response):
    request = response.request
    for path, methods in document["paths"].items():
        if (
            re.fullmatch(re.sub(r"{\w+}", "[^/]+", path), request.url.path)
            and request.method.lower() in methods
        ):
            promised = methods[request.method.lower()]["responses"][str(response.status_code)]
            if 0 < len(response.read()) < 100_000:
                schema = promised["content"][response.headers["content-type"].partition(";")[0]].get(
                    "schema", {}
                )
                if "$ref" in schema:
                    Draft202012Validator(schema | {"components": document["components"]}).validate(
                        response.json()
                    )


@pytest.fixture
def service_db(service):
    database = Database(Settings(database_url=service.database_url))
    yield database
    database.close()


@pytest.fixture
def network(client):
    return new_network(client)


@pytest.fixture(params=["sqlite", "postgres"])
def empty_database(request, tmp_path):
    """Settings that name a database with no tables."""
    if request.param == "sqlite":
        return Settings(data_dir=tmp_path)
    return Settings(database_url=request.getfixturevalue("postgres").new_database(migrated=False))


@pytest.fixture
def db(empty_database):
    database = Database(empty_database)
    migrate(database)
    yield database
    database.close()
