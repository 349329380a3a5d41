"""Connections and transactions, alike on SQLite and Postgres."""

import logging
import re
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, TypeAlias

import sqlalchemy as sa
from sqlalchemy import exc
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

from service.problems import Unavailable, not_found
from service.settings import Settings, SetupError

log = logging.getLogger(__name__)

Row: TypeAlias = sa.Row[*tuple[Any, ...]]
Select: TypeAlias = sa.Select[*tuple[Any, ...]]

POOL_SIZE = 6
_FRESH_S = 0.1
_ID = re.compile(r"[a-z]+_[0-9a-f]{24}")
_POSTGRES_DEFAULTS = {
    "connect_timeout": "3",
    "keepalives_idle": "10",
    "tcp_user_timeout": "15000",
    "application_name": "makeway",
}


class Clock(FunctionElement[float]):
    """Seconds since 1970 by the database's clock, on which every machine agrees."""

    type = sa.Double()
    inherit_cache = True


@compiles(Clock, "postgresql")
def _postgres_clock(*_: Any, **__: Any) -> str:
    return "date_part('epoch', statement_timestamp())"


@compiles(Clock, "sqlite")
def _sqlite_clock(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


class Database:
    def __init__(self, settings: Settings) -> None:
        url = _url(settings)
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.name = url.database if self.is_sqlite else f"{url.host or 'localhost'}/{url.database}"
        self.schema_fault: str | None = None
        self.last_error = ""
        # Reads need no transaction, so `write` begins its own.
        self.engine = sa.create_engine(
            url,
            isolation_level="AUTOCOMMIT",
            pool_size=POOL_SIZE,
            max_overflow=4,
            pool_timeout=5,
            hide_parameters=True,
            connect_args={"timeout": 20} if self.is_sqlite else {},
        )
        sa.event.listen(self.engine, "connect", self._configure)
        if not self.is_sqlite:
            sa.event.listen(self.engine, "checkout", self._ping_if_idle)
        # SQLite's own wait for the write lock sleeps in long steps, and serves nobody in turn.
        self._turn: AbstractContextManager[Any] = threading.Lock() if self.is_sqlite else nullcontext()

    def _configure(self, connection: Any, _: object) -> None:
        if self.is_sqlite:
            for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
                connection.execute(f"PRAGMA {pragma}")
        else:
            # A process that freezes inside a transaction must not keep its locks.
            connection.execute("SET idle_in_transaction_session_timeout = '20s'")

    def _ping_if_idle(self, connection: Any, record: Any, _: object) -> None:
        """Replace a connection that died in the pool. Asking every time would double the queries."""
        now_s = time.monotonic()
        idle_s, record.info["used_s"] = now_s - record.info.get("used_s", now_s), now_s
        if idle_s > _FRESH_S:
            try:
                self.engine.dialect.do_ping(connection)
            except self.engine.dialect.loaded_dbapi.Error as error:
                raise exc.InvalidatePoolError from error

    @contextmanager
    def connect(self) -> Iterator[sa.Connection]:
        """A connection, whatever the state of the schema."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError) as error:
            reason = str(getattr(error, "orig", error)).partition("\n")[0]
            if reason != self.last_error:
                log.warning("The database is away", extra={"reason": reason})
            self.last_error = reason
            raise Unavailable("The database is away. Nothing accepted is lost: try again shortly.") from None
        self.last_error = ""

    def read(self) -> AbstractContextManager[sa.Connection]:
        if self.schema_fault:
            raise Unavailable(self.schema_fault)
        return self.connect()

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """One transaction: committed at the end, or rolled back by an exception."""
        with self._turn, self.read() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE" if self.is_sqlite else "BEGIN")
            yield connection
            connection.commit()

    def close(self) -> None:
        self.engine.dispose()


def new_id(kind: str) -> str:
    return f"{kind}_{secrets.token_hex(12)}"


def one(connection: sa.Connection, query: Select, kind: str, name: str) -> Row:
    """The row of a query that takes :id, or a 404."""
    row = connection.execute(query, {"id": name}).first() if _ID.fullmatch(name) else None
    if row is None:
        raise not_found(kind, name)
    return row


def upsert(connection: sa.Connection, table: sa.Table) -> sqlite.Insert | postgresql.Insert:
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def _url(settings: Settings) -> sa.URL:
    if settings.database_url is None:
        try:
            settings.data_dir.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            remedy = "Set MAKEWAY_DATA_DIR to a folder that can be written."
            raise SetupError(f"Can't keep data in {settings.data_dir}: {error.strerror}. {remedy}") from None
        return sa.URL.create("sqlite", database=str(settings.data_dir / "makeway.sqlite"))
    try:
        url = sa.make_url(settings.database_url)
    except (exc.ArgumentError, ValueError):
        raise SetupError(
            "MAKEWAY_DATABASE_URL can't be read. Check its port, and escape its password."
        ) from None
    if url.get_backend_name() == "sqlite":
        return url
    return url.set(drivername="postgresql+psycopg", query={**_POSTGRES_DEFAULTS, **url.query})
