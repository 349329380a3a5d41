"""/evaluations"""

from fastapi import APIRouter, Request, Response

from service.api.answers import as_json
from service.api.backend import backend
from service.api.openapi import operation
from service.api.reading import read_body, read_query
from service.records import Comparison, Proposal
from service.store.paging import Query
from service.work.evaluations import compare

router = APIRouter(tags=["evaluations"])


@router.post("/evaluations", **operation(Comparison, body=Proposal, conflicts=True))
async def post_evaluation(request: Request) -> Response:
    """Price a planner's own decisions beside Makeway's plan, or list the rules that they break."""
    read_query(request, Query)
    return as_json(await backend(request).evaluations.run(compare, await read_body(request)))
