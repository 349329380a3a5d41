"""One attempt at a delivery, and when to make the next."""

import asyncio
import random
import ssl
import time
from collections.abc import Sequence
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache

import httpx

from service.records import Attempt
from service.settings import Settings
from service.webhooks.addresses import Forbidden, Resolver, checked_addresses, system_resolver
from service.webhooks.signing import signed_headers

_LONGEST_RETRY_AFTER_S = 24 * 3600
_JITTER = 0.2


async def attempt(
    settings: Settings, webhook_id: str, url: str, payload: str, resolve: Resolver = system_resolver
) -> tuple[Attempt, float]:
    """With the seconds for which the receiver asks to be left alone."""
    began, began_s = datetime.now(UTC), time.monotonic()
    body, code, error, pause_s = payload.encode(), None, None, 0.0
    headers = signed_headers(settings.webhook_secret, webhook_id, int(began.timestamp()), body)
    try:
        async with asyncio.timeout(settings.webhook_timeout_s):
            addresses = await asyncio.to_thread(checked_addresses, url, settings.webhook_allow, resolve)
            connect_s = settings.webhook_timeout_s / min(len(addresses), 3)
            response = await _post(httpx.URL(url), addresses, headers, body, connect_s)
        code, pause_s = response.status_code, retry_after_s(response.headers.get("retry-after", ""), began)
        if not response.is_success:
            error = f"The receiver answered {code}." + " Redirects are not followed." * response.is_redirect
    except Forbidden as reason:
        error = f"Not sent to this URL, {reason}."
    except (TimeoutError, httpx.TimeoutException):
        error = f"The receiver did not answer within {settings.webhook_timeout_s:g} s."
    except httpx.ProtocolError:
        error = "The receiver closed the connection, or its answer was not HTTP."
    except (OSError, httpx.HTTPError) as reason:
        error = f"The receiver could not be reached: {str(reason)[:200] or type(reason).__name__}."
    duration_s = round(time.monotonic() - began_s, 3)
    record = Attempt(
        webhook_id=webhook_id,
        attempted_at=began,
        delivered=error is None,
        status_code=code,
        error=error,
        duration_s=duration_s,
    )
    return record, pause_s


async def _post(
    url: httpx.URL, addresses: Sequence[str], signed: dict[str, str], body: bytes, connect_s: float
) -> httpx.Response:
    """Connects to an address that was checked, so that a second look-up can't lead elsewhere.

    A bare transport follows no redirect and uses no proxy. The answer's body is never read.
    """
    headers = signed | {
        "host": url.netloc.decode(),
        "content-type": "application/json",
        "user-agent": "Makeway",
    }
    extensions = {"sni_hostname": url.raw_host.decode(), "timeout": {"connect": connect_s}}
    request = httpx.Request(
        "POST", url.copy_with(host=addresses[0]), headers=headers, content=body, extensions=extensions
    )
    async with httpx.AsyncHTTPTransport(verify=trust()) as transport:
        try:
            response = await transport.handle_async_request(request)
        except (httpx.ConnectError, httpx.ConnectTimeout):
            if len(addresses) == 1:
                raise
            return await _post(url, addresses[1:], signed, body, connect_s)
        await response.aclose()
        return response


@cache
def trust() -> ssl.SSLContext:
    return httpx.create_ssl_context()  # honours SSL_CERT_FILE, for a carrier's own authority


def retry_after_s(header: str, now: datetime) -> float:
    try:
        seconds = int(header) if header.isdigit() else (parsedate_to_datetime(header) - now).total_seconds()
    except (ValueError, TypeError, OverflowError):
        return 0.0
    return min(max(seconds, 0), _LONGEST_RETRY_AFTER_S)


def next_retry_s(schedule_s: Sequence[float], failures: int, last: Attempt, pause_s: float) -> float | None:
    """Seconds until the next attempt, or None if there is none. `failures` counts those before the last."""
    if last.delivered or last.status_code == 410 or failures >= len(schedule_s):
        return None
    return max(schedule_s[failures] * random.uniform(1 - _JITTER, 1 + _JITTER), pause_s)
