"""A webhook receiver that verifies signatures with the standard's own library, and misbehaves on request."""

import base64
import json
import secrets
import ssl
import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, Self

from standardwebhooks import Webhook, WebhookVerificationError

SECRET = f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"

Behaviour = Callable[[BaseHTTPRequestHandler], None]


@dataclass(frozen=True)
class Received:
    path: str
    headers: dict[str, str]
    body: Any
    verified: bool
    at_s: float


def answer(status: int, **headers: str) -> Behaviour:
    def behave(handler: BaseHTTPRequestHandler) -> None:
        handler.send_response(status)
        for name, value in headers.items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()

    return behave


def hang(handler: BaseHTTPRequestHandler) -> None:
    handler.rfile.read(1)  # until the sender gives up


class _Server(ThreadingHTTPServer):
    request_queue_size = 256


class Receiver:
    """Answers 204, after playing out `script[path]`."""

    def __init__(self, tls: ssl.SSLContext | None = None) -> None:
        self.received: list[Received] = []
        self.script: dict[str, deque[Behaviour]] = defaultdict(deque)
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                with suppress(OSError):
                    receiver._handle(self)

            def log_message(self, *_: Any) -> None:
                pass

        self._server = _Server(("127.0.0.1", 0), Handler)
        if tls is not None:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.port = self._server.server_port
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self) -> Self:
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._server.shutdown()
        self._server.server_close()

    def about(self, plan_id: str) -> list[Received]:
        return [one for one in self.received if one.body["data"]["plan_id"] == plan_id]

    def _handle(self, handler: BaseHTTPRequestHandler) -> None:
        length = int(handler.headers.get("content-length", 0))
        body = handler.rfile.read(length)
        if not body or len(body) < length:
            return  # the sender was killed
        headers = {name.lower(): value for name, value in handler.headers.items()}
        try:
            Webhook(SECRET).verify(body, headers)
            verified = True
        except WebhookVerificationError:
            verified = False
        script = self.script[handler.path]
        behave = script.popleft() if script else answer(204)
        self.received.append(Received(handler.path, headers, json.loads(body), verified, time.time()))
        behave(handler)
