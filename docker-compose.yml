# The settings come from .env: see docs/deployment.md. The API does not start without a key, plain or named.
x-makeway: &makeway
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  environment: &settings
    MAKEWAY_DATABASE_URL: postgresql://makeway:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/makeway
    MAKEWAY_BROKER_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@redis:6379/0
    MAKEWAY_API_KEYS: ${MAKEWAY_API_KEYS:-}
    MAKEWAY_NAMED_KEYS: ${MAKEWAY_NAMED_KEYS:-}
    MAKEWAY_WORKERS: ${MAKEWAY_WORKERS:-2}
    MAKEWAY_MAX_THREADS: ${MAKEWAY_MAX_THREADS:-}
    MAKEWAY_PUBLIC_URL: ${MAKEWAY_PUBLIC_URL:-}
    MAKEWAY_LEASE_S: ${MAKEWAY_LEASE_S:-}
    MAKEWAY_MAX_QUEUE: ${MAKEWAY_MAX_QUEUE:-}
    MAKEWAY_MAX_STUDY_PLANS: ${MAKEWAY_MAX_STUDY_PLANS:-}
    MAKEWAY_KEEP_DRAFTS_DAYS: ${MAKEWAY_KEEP_DRAFTS_DAYS:-}
    MAKEWAY_WEBHOOK_SECRET: ${MAKEWAY_WEBHOOK_SECRET:-}
    MAKEWAY_WEBHOOK_ALLOW: ${MAKEWAY_WEBHOOK_ALLOW:-}
    MAKEWAY_WEBHOOK_TIMEOUT_S: ${MAKEWAY_WEBHOOK_TIMEOUT_S:-}
    MAKEWAY_WEBHOOK_RETRY_S: ${MAKEWAY_WEBHOOK_RETRY_S:-}
    MAKEWAY_ETS_TRANSSHIPMENT_PORTS: ${MAKEWAY_ETS_TRANSSHIPMENT_PORTS:-}
    MAKEWAY_LOG_LEVEL: ${MAKEWAY_LOG_LEVEL:-}
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  api:
    <<: *makeway
    command: [makeway, serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz', timeout=4)"]
      interval: 10s
      timeout: 5s
      start_period: 30s

  worker:
    <<: *makeway
    command: [makeway, worker]
    environment:
      <<: *settings
      MAKEWAY_HEALTH_FILE: /var/lib/makeway/alive
    healthcheck:
      test: [CMD-SHELL, 'test -n "$$(find "$$MAKEWAY_HEALTH_FILE" -mmin -1)"']
      interval: 10s
      timeout: 5s
      start_period: 30s

  migrate:
    <<: *makeway
    command: [makeway, migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:16-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: makeway
      POSTGRES_DB: makeway
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, makeway]
      interval: 5s
      timeout: 5s
      start_period: 30s

  # It holds only plans' ids, which are published again if lost, so it needs no volume.
  redis:
    image: redis:7.2-bookworm
    restart: unless-stopped
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?Set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli -p 6379 ping | grep -q PONG]
      interval: 5s
      timeout: 5s

volumes:
  postgres:
