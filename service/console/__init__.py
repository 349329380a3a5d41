"""The web console: static files that use the public API, and nothing else."""

import mimetypes
from pathlib import Path

from fastapi import FastAPI, Request, Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",  # with no policy allowed, no text can ever be parsed as HTML
    "trusted-types 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",  # or an upgrade could leave a browser with modules of two releases
}


class _Files(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(_HEADERS)
        return response


def mount(app: FastAPI) -> None:
    """Serve the page at / and its files under /static/."""
    mimetypes.add_type("text/javascript", ".js")  # some systems say text/plain, which browsers won't run
    files = _Files(directory=Path(__file__).with_name("static"))

    async def console(request: Request) -> Response:
        return await files.get_response("index.html", request.scope)

    app.add_route("/", console, include_in_schema=False)
    app.mount("/static", files)
