"""/disruptions"""

from fastapi import APIRouter, Request, Response

from service.api.answers import as_json, queue_work
from service.api.backend import backend
from service.api.openapi import operation
from service.api.reading import read_query
from service.records import Accepted, Page, StoredDisruption
from service.store import plans
from service.store.paging import NetworkPaging, Query
from service.work.intake import accept_disruption
from solver.model.disruption import Disruption

router = APIRouter(tags=["disruptions"])


@router.post(
    "/disruptions",
    **operation(
        Accepted, 202, body=Disruption, example="yingkou-closure.json", idempotent=True, conflicts=True
    ),
)
async def post_disruption(request: Request) -> Response:
    """Queue a plan. Each disruption that is accepted ends in exactly one stored outcome."""
    return await queue_work(request, accept_disruption)


@router.get("/disruptions", **operation(Page[StoredDisruption], query=NetworkPaging))
async def list_disruptions(request: Request) -> Response:
    """Those of studies are left out."""
    return as_json(await backend(request).query(plans.disruption_listing, read_query(request, NetworkPaging)))


@router.get("/disruptions/{id}", **operation(StoredDisruption))
async def get_disruption(request: Request, id: str) -> Response:
    read_query(request, Query)
    return as_json(await backend(request).query(plans.disruption, id))
