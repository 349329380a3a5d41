"""Lists, newest first, paged by a cursor that later arrivals don't shift."""

import re
from typing import Annotated

import sqlalchemy as sa
from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from service.store.database import Row, Select
from service.store.tables import snapshots
from solver.model.base import Id


def _cursor(text: str) -> str:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise ValueError("which no list gave out. Send the next_cursor of the page before")
    return text


class Query(BaseModel):
    """A route's query parameters. A misspelt one is refused, not passed over."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Paging(Query):
    limit: int = Field(default=50, ge=1, le=500)
    cursor: Annotated[str, AfterValidator(_cursor)] | None = Field(
        default=None, description="The next_cursor of the page before"
    )


class NetworkPaging(Paging):
    network: Id | None = Field(default=None, description="Only those of snapshots with this name")

    def narrow(self, query: Select) -> Select:
        return query if self.network is None else query.where(snapshots.c.name == self.network)


def page(
    connection: sa.Connection, query: Select, seq: sa.ColumnElement[int], paging: Paging
) -> tuple[list[Row], str | None]:
    """The rows, and the next cursor. The query must select `seq`."""
    if paging.cursor is not None:
        query = query.where(seq < int(paging.cursor))
    rows = list(connection.execute(query.order_by(seq.desc()).limit(paging.limit + 1)))
    return rows[: paging.limit], str(rows[-2].seq) if len(rows) > paging.limit else None
