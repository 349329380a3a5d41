import base64
import re
from dataclasses import fields
from pathlib import Path

import pytest
from kombu.utils.url import parse_url

from service.settings import Settings, SetupError


def read(**variables):
    return Settings.from_environment({f"MAKEWAY_{name}": value for name, value in variables.items()})


def test_lists_are_split_and_an_empty_variable_means_unset():
    settings = read(
        API_KEYS=" a, b ,", WEBHOOK_SECRET="", WEBHOOK_RETRY_S="1,2.5", PUBLIC_URL="https://a.example/"
    )
    assert (settings.api_keys, settings.webhook_secret) == (("a", "b"), ())
    assert (settings.webhook_retry_s, settings.public_url) == ((1, 2.5), "https://a.example")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("WORKERS", "0"),
        ("WORKERS", "two"),
        ("MAX_THREADS", "0"),
        ("MAX_THREADS", "65"),
        ("LEASE_S", "nan"),
        ("KEEP_DRAFTS_DAYS", "0"),
        ("LOG_LEVEL", "loud"),
        ("PUBLIC_URL", "a.example"),
        ("WEBHOOK_ALLOW", "https://a.example"),
        ("WEBHOOK_ALLOW", "10.0.0.0/33"),
        ("WEBHOOK_RETRY_S", "5,-1"),
    ],
)
def test_a_bad_setting_is_named_with_its_value_and_the_rule(name, value):
    with pytest.raises(SetupError, match=f'MAKEWAY_{name} is "{value}", but must'):
        read(**{name: value})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://u:hunter2@h/d"),
        ("BROKER_URL", "amqp://u:hunter2@h"),
        ("BROKER_URL", "redis://:hunter2/0"),
        ("WEBHOOK_SECRET", "hunter2"),
        ("API_KEYS", "hunter2 é"),
        ("API_KEYS", ","),
        ("NAMED_KEYS", "hunter2"),
        ("NAMED_KEYS", "desk:write:hunter2"),
        ("NAMED_KEYS", "hunter2:plan:"),
        ("NAMED_KEYS", ","),
    ],
)
def test_a_bad_secret_is_named_but_not_shown(name, value):
    with pytest.raises(SetupError, match=f"MAKEWAY_{name} must") as error:
        read(**{name: value})
    assert "hunter2" not in str(error.value)


@pytest.mark.parametrize(
    "variables",
    [
        {"NAMED_KEYS": "a:read:hunter2,b:read:hunter2"},
        {"API_KEYS": "hunter2", "NAMED_KEYS": "b:read:hunter2"},
    ],
)
def test_a_key_has_one_holder(variables):
    with pytest.raises(SetupError, match=r"gives b a key.*List each key once") as error:
        read(**variables)
    assert "hunter2" not in str(error.value)


def test_named_keys_alone_turn_the_keys_on_and_are_not_shown():
    settings = read(NAMED_KEYS="mei@ops:plan:hun:ter2")
    assert [(key.name, key.role, key.secret) for key in settings.keys] == [("mei@ops", "plan", "hun:ter2")]
    assert "ter2" not in repr(settings)


def test_a_broker_needs_a_shared_database():
    with pytest.raises(SetupError, match="set both"):
        read(BROKER_URL="redis://localhost")


def test_every_setting_is_documented():
    documented = set(re.findall(r"\| `MAKEWAY_(\w+)`", Path("docs/deployment.md").read_text()))
    assert documented == {field.name.upper() for field in fields(Settings)} | {"CACHE_DIR"}


@pytest.mark.parametrize(
    "password", ["hun/ter2", "123/ter2", "hun?ter2", "hun#te/r@2", "[hunter2]", "1?a=b/2", "hun;ter2"]
)
def test_a_redis_password_is_never_taken_for_a_host_or_a_port(password):
    url = read(DATABASE_URL="postgresql://h/d", BROKER_URL=f"redis://:{password}@host:6380/2").broker_url
    found = parse_url(url)
    assert [found[part] for part in ("password", "hostname", "port", "virtual_host")] == [
        password,
        "host",
        6380,
        "2",
    ]


@pytest.mark.parametrize(
    "url",
    [
        "redis://host",
        "redis://u:a%2Fb@[::1]:1/0",
        "rediss://:a@b@host/0?ssl_ca_certs=/etc/a@b.pem",
        "redis:///1",
        "redis://:a@one/0;redis://:b@two/0",
    ],
)
def test_a_redis_url_that_is_well_formed_stays_as_it_is(url):
    assert read(DATABASE_URL="postgresql://h/d", BROKER_URL=url).broker_url == url


@pytest.mark.parametrize(("size", "count"), [(16, 1), (23, 1), (24, 0)])
def test_a_webhook_secret_under_24_bytes_is_taken_with_a_warning(size, count):
    warnings = read(WEBHOOK_SECRET=f"whsec_{base64.b64encode(bytes(size)).decode()}").warnings()
    assert [f"{size} bytes" in warning and "at least 24" in warning for warning in warnings] == [True] * count
