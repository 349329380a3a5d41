"""/studies"""

from fastapi import APIRouter, Request, Response

from service.api.answers import as_json, download, queue_work
from service.api.backend import backend
from service.api.openapi import operation
from service.api.plans import CANCEL_WAIT_S
from service.api.reading import read_query
from service.api.waiting import Wait
from service.records import UNFINISHED, Page, StoredStudy, StudySummary
from service.store import leases, studies
from service.store.paging import NetworkPaging, Query
from service.work import reports
from service.work.intake import accept_study
from solver.model.studies import Study

router = APIRouter(tags=["studies"])


class StudyExport(Query):
    format: reports.StudyFormat


@router.post(
    "/studies",
    **operation(
        StudySummary, 202, body=Study, example="fragility-study.json", idempotent=True, conflicts=True
    ),
)
async def post_study(request: Request) -> Response:
    """Queue one plan for each combination of the swept values. They give way to disruptions' plans."""
    return await queue_work(request, accept_study, heavy=True)


@router.get("/studies", **operation(Page[StudySummary], query=NetworkPaging))
async def list_studies(request: Request) -> Response:
    return as_json(await backend(request).query(studies.listing, read_query(request, NetworkPaging)))


@router.get("/studies/{id}", **operation(StoredStudy, query=Wait))
async def get_study(request: Request, id: str) -> Response:
    """Its progress, and a row for each plan."""
    return as_json(await _study(request, id, read_query(request, Wait).wait))


@router.post("/studies/{id}/cancel", **operation(StoredStudy, 200, 202))
async def cancel_study(request: Request, id: str) -> Response:
    """Cancel the plans that have not ended. The others keep their figures."""
    service = backend(request)
    read_query(request, Query)
    await service.query(studies.whole, id)
    await service.query(leases.cancel, id)
    study = await _study(request, id, CANCEL_WAIT_S)
    return as_json(study, 202 if study.status in UNFINISHED else 200)


@router.get("/studies/{id}/export", **operation(["text/csv", "image/svg+xml"], query=StudyExport))
async def export_study(request: Request, id: str) -> Response:
    """The table or the plot, of the plans that have ended so far."""
    asked = read_query(request, StudyExport)
    return download(await backend(request).reports.run(reports.export_study, id, asked.format), id)


async def _study(request: Request, study_id: str, wait_s: float) -> StoredStudy:
    service = backend(request)
    study = await service.query(studies.whole, study_id)
    if wait_s and study.status in UNFINISHED:
        await service.waiting.until_ended(study_id, wait_s)
        return await service.query(studies.whole, study_id)
    return study
