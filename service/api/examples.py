"""/examples"""

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse

from service.api.answers import JSON
from service.api.openapi import operation
from service.api.snapshots import XLSX
from service.bundled import EXAMPLE
from service.problems import Kind, Refusal
from solver.model.parse import show

router = APIRouter(tags=["examples"])

_MEDIA_TYPES = {".json": JSON, ".xlsx": XLSX}


@router.get("/examples/china-coast/{file}", **operation(list(_MEDIA_TYPES.values())))
async def get_example(file: str) -> Response:
    """A file of the example, such as snapshot.json or xiamen-closure.json."""
    files = {path.name: path for path in sorted(EXAMPLE.iterdir()) if path.suffix in _MEDIA_TYPES}
    if file not in files:
        raise Refusal(Kind.NOT_FOUND, f"The example has no file {show(file)}. It has {', '.join(files)}.")
    return FileResponse(files[file], media_type=_MEDIA_TYPES[files[file].suffix])
