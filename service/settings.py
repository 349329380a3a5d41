"""Settings, from MAKEWAY_* environment variables. docs/deployment.md describes each."""

import base64
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from pathlib import Path
from typing import Any, Literal, cast, get_args
from urllib.parse import quote

import platformdirs

from solver.errors import MakewayError
from solver.model import limits
from solver.model.parse import show
from solver.model.studies import MAX_PLANS
from solver.planning.cores import DEFAULT_MAX_THREADS
from solver.report.regulation_constants import ETS_TRANSSHIPMENT_PORTS

Allowed = tuple[str | IPv4Network | IPv6Network, ...]  # where a webhook may go, besides public addresses
Role = Literal["read", "plan", "admin"]  # each may do all that those before it may

ROLES: tuple[Role, ...] = get_args(Role)
MOST_DAYS = 10_000
HOST_NAME = re.compile(r"([a-z0-9_-]{1,63}\.)*[a-z0-9_-]{1,63}")
MAKE_A_SECRET = 'echo "whsec_$(openssl rand -base64 32)"'
_NAMED_KEY = re.compile(
    rf"(?P<name>[\w.@-]{{1,64}}):(?P<role>{'|'.join(ROLES)}):(?P<secret>[!-~]+)", re.ASCII
)
_SHORTEST_SECRET = 16
_SOUND_SECRET = 24  # the least that the Standard Webhooks specification allows
_REDIS_PLACE = r"(?P<host>\[[0-9a-f:.]+\]|[^\s:@/?#\[\]]*)(:[0-9]{0,5})?(/+[0-9]*)?(\?[^\s#]*)?"
_REDIS_URL = re.compile(rf"rediss?://([^\s/?#;\[\]]*@)?{_REDIS_PLACE}", re.IGNORECASE)
_LOOSE_REDIS_URL = re.compile(
    rf"(?P<scheme>rediss?://)(?P<login>\S*)@(?P<place>{_REDIS_PLACE})", re.IGNORECASE
)
_HOUR_S = 3600
RETRY_S = (5, 30, 120, 600, 1800, *(hours * _HOUR_S for hours in (1, 2, 4, 8, 12, 20, 24)))


class SetupError(MakewayError):
    """The process can't start as it is set up."""


def default_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 4)


@dataclass(frozen=True)
class ApiKey:
    secret: str = field(repr=False)
    name: str | None = None
    role: Role = "admin"


@dataclass(frozen=True)
class Settings:
    database_url: str | None = field(default=None, repr=False)
    broker_url: str | None = field(default=None, repr=False)
    data_dir: Path = field(default_factory=lambda: platformdirs.user_data_path("makeway"))
    api_keys: tuple[str, ...] = field(default=(), repr=False)
    named_keys: tuple[ApiKey, ...] = ()
    public_url: str | None = None
    workers: int = field(default_factory=default_workers)
    max_threads: int = DEFAULT_MAX_THREADS  # a search reads the variable itself, as in the library
    lease_s: float = 15.0
    max_queue: int = 1000
    max_study_plans: int = MAX_PLANS
    keep_drafts_days: float | None = None
    webhook_secret: tuple[bytes, ...] = field(default=(), repr=False)
    webhook_allow: Allowed = ()
    webhook_timeout_s: float = 15.0
    webhook_retry_s: tuple[float, ...] = RETRY_S
    ets_transshipment_ports: tuple[str, ...] = ETS_TRANSSHIPMENT_PORTS
    health_file: Path | None = None
    log_level: str = "INFO"

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        values = {}
        for name, read in _READERS.items():
            variable = f"MAKEWAY_{name.upper()}"
            if text := environment.get(variable, "").strip():
                try:
                    values[name] = read(text)
                except ValueError as error:
                    shown = "" if name in _SECRET else f" is {show(text)}, but"
                    raise SetupError(f"{variable}{shown} {error}.") from None
        if "broker_url" in values and "database_url" not in values:
            raise SetupError(
                "MAKEWAY_BROKER_URL is set without MAKEWAY_DATABASE_URL. The API and its workers must share "
                "a database: set both, or neither."
            )
        settings = cls(**values)
        _check_one_holder_each(settings.keys)
        return settings

    @property
    def keys(self) -> tuple[ApiKey, ...]:
        """Plain keys have no name, and are admins'."""
        return (*map(ApiKey, self.api_keys), *self.named_keys)

    def warnings(self) -> list[str]:
        """What is allowed, but unwise."""
        return [
            f"MAKEWAY_WEBHOOK_SECRET has a secret of {len(secret)} bytes. Standard Webhooks "
            f"asks for at least {_SOUND_SECRET}. Make one: {MAKE_A_SECRET}"
            for secret in self.webhook_secret
            if len(secret) < _SOUND_SECRET
        ]


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def parse_allowed(entries: Iterable[str]) -> Allowed:
    allowed: list[str | IPv4Network | IPv6Network] = []
    for entry in entries:
        try:
            allowed.append(ip_network(entry, strict=False))
        except ValueError:
            if not HOST_NAME.fullmatch(host := entry.lower().rstrip(".")):
                raise ValueError(
                    "must list hosts and networks with no port, like ops.internal,10.1.0.0/16"
                ) from None
            allowed.append(host)
    return tuple(allowed)


def parse_secret(text: str) -> bytes:
    encoded = text.removeprefix("whsec_").rstrip("=")
    try:
        secret = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        secret = b""
    if len(secret) < _SHORTEST_SECRET:
        raise ValueError(
            f"must be whsec_ and at least {_SHORTEST_SECRET} bytes in base64. Make one: {MAKE_A_SECRET}"
        )
    return secret


def _named_key(text: str) -> ApiKey:
    parts = _NAMED_KEY.fullmatch(text)
    if parts is None:
        raise ValueError(
            "must list NAME:ROLE:KEY between commas, like ops-desk:plan:4f1c9a7e. A name has up to 64 "
            "letters, digits and ._@-, a role is read, plan or admin, and a key is ASCII with no spaces"
        )
    return ApiKey(parts["secret"], parts["name"], cast(Role, parts["role"]))


def _check_one_holder_each(keys: Iterable[ApiKey]) -> None:
    holders: dict[str, ApiKey] = {}
    for key in keys:
        if holders.setdefault(key.secret, key) != key:
            raise SetupError(
                f"MAKEWAY_NAMED_KEYS gives {key.name} a key that is also listed under another name or role, "
                "or in MAKEWAY_API_KEYS. List each key once."
            )


def broker_urls(text: str) -> list[str]:
    """Celery takes several between semicolons, and tries each in turn."""
    return re.split(";(?=rediss?://)", text.rstrip(";"))


def _broker_url(text: str) -> str:
    """With its password escaped. A / in one would make the rest a host or a port, which errors show."""
    strict = _REDIS_URL.fullmatch(text)
    if not (strict and strict["host"]) and (loose := _LOOSE_REDIS_URL.fullmatch(text)):
        text = f"{loose['scheme']}{quote(loose['login'], safe=':%')}@{loose['place']}"
    if not _REDIS_URL.fullmatch(text):
        raise ValueError("must look like redis://:password@host:6379/0")
    return text


def _items(text: str) -> list[str]:
    return [item for item in map(str.strip, text.split(",")) if item]


def _number(kind: Callable[[str], float], least: float, most: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not least <= value <= most:
            raise ValueError(f"must be a {'whole ' if kind is int else ''}number from {least:,} to {most:,}")
        return value

    return read


def _matching(pattern: str, remedy: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if not re.fullmatch(pattern, text, re.ASCII | re.IGNORECASE):
            raise ValueError(f"must {remedy}")
        return text

    return read


def _each(read: Callable[[str], Any]) -> Callable[[str], tuple[Any, ...]]:
    # A list of commas alone is put to the reader too, so that it can't quietly turn the keys off.
    return lambda text: tuple(map(read, _items(text) or [""]))


_public_url = _matching(r"https?://[!-~]+", "look like https://makeway.example.com")
_log_level = _matching("debug|info|warning|error", "be debug, info, warning or error")
_SECRET = {"database_url", "broker_url", "api_keys", "named_keys", "webhook_secret"}
_READERS: dict[str, Callable[[str], Any]] = {
    "database_url": _matching(
        r"(postgres(ql)?(\+psycopg)?://.*|sqlite:///(?!:memory:).+)",
        "look like postgresql://user:password@host/database or sqlite:////path/to/file",
    ),
    "broker_url": lambda text: ";".join(map(_broker_url, broker_urls(text))),
    "data_dir": lambda text: Path(text).expanduser(),
    "api_keys": _each(_matching(r"[!-~]+", "be keys of ASCII characters with no spaces, between commas")),
    "named_keys": _each(_named_key),
    "public_url": lambda text: _public_url(text).rstrip("/"),
    "workers": _number(int, 1, 256),
    "max_threads": _number(int, 1, limits.THREADS),
    "lease_s": _number(float, 2, 3600),
    "max_queue": _number(int, 1, 100_000),
    "max_study_plans": _number(int, 1, 10_000),
    "keep_drafts_days": _number(float, 1, MOST_DAYS),
    "webhook_secret": _each(parse_secret),
    "webhook_allow": lambda text: parse_allowed(_items(text)),
    "webhook_timeout_s": _number(float, 0.1, 120),
    "webhook_retry_s": _each(_number(float, 0.1, 7 * 24 * _HOUR_S)),
    "ets_transshipment_ports": lambda text: tuple(_items(text.upper())),
    "health_file": Path,
    "log_level": lambda text: _log_level(text).upper(),
}
