"""APIs and Celery workers on one Postgres database and one Redis."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

import httpx
import psycopg

from benchmarks.rig.processes import Api, Postgres, Redis, Worker
from benchmarks.rig.receiver import SECRET, Receiver


class Stack:
    def __init__(
        self, folder: Path, postgres: Postgres, apis: int = 1, workers: int = 1, **settings: object
    ) -> None:
        self.folder, self.postgres, self.redis = folder, postgres, Redis(folder)
        self.database_url = postgres.new_database()
        self.settings: dict[str, object] = {
            "database_url": self.database_url,
            "broker_url": self.redis.url,
            "webhook_secret": SECRET,
            "webhook_allow": "127.0.0.1",
            **settings,
        }
        self.apis = [Api(folder, **self.settings) for _ in range(apis)]
        self.workers = [Worker(folder, **self.settings) for _ in range(workers)]
        self._exit = ExitStack()

    def __enter__(self) -> Self:
        with ExitStack() as started:
            started.enter_context(self.redis)
            self.receiver = started.enter_context(Receiver())
            for process in (*self.apis, *self.workers):
                started.callback(process.kill)
                process.launch()
            for process in (*self.apis, *self.workers):
                process.wait_until_ready()
            self.client: httpx.Client = started.enter_context(self.apis[0].client())
            self._exit = started.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._exit.close()

    def sql(self, query: str, *values: object) -> list[tuple[Any, ...]]:
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            cursor = connection.execute(query.encode(), values or None)
            return cursor.fetchall() if cursor.description else []
