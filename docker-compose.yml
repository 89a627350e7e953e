# docs/operation.md says what to put in `.env`.
name: tankrbi

x-tankrbi: &tankrbi
  build: .
  restart: unless-stopped
  init: true
  environment:
    TANKRBI_PRODUCTION: "true"
    TANKRBI_SECRET_KEY: ${TANKRBI_SECRET_KEY:?set it to the output of openssl rand -hex 32}
    TANKRBI_PUBLIC_URL: ${TANKRBI_PUBLIC_URL:?set it to the address that users open}
    TANKRBI_EMAIL_URL: ${TANKRBI_EMAIL_URL:-consolemail://}
    TANKRBI_EMAIL_FROM: ${TANKRBI_EMAIL_FROM:-tankrbi@localhost}
    TANKRBI_TIME_ZONE: ${TANKRBI_TIME_ZONE:-UTC}
    TANKRBI_API_RATE: ${TANKRBI_API_RATE:-}
    TANKRBI_LOG_LEVEL: ${TANKRBI_LOG_LEVEL:-}
    TANKRBI_WORKER_LOST_SECONDS: ${TANKRBI_WORKER_LOST_SECONDS:-}
    TANKRBI_OIDC_ISSUER: ${TANKRBI_OIDC_ISSUER:-}
    TANKRBI_OIDC_CLIENT_ID: ${TANKRBI_OIDC_CLIENT_ID:-}
    TANKRBI_OIDC_CLIENT_SECRET: ${TANKRBI_OIDC_CLIENT_SECRET:-}
    TANKRBI_OIDC_NAME: ${TANKRBI_OIDC_NAME:-}
    TANKRBI_OIDC_ONLY: ${TANKRBI_OIDC_ONLY:-}
    DATABASE_URL: postgres://tankrbi:${POSTGRES_PASSWORD}@postgres:5432/tankrbi
    REDIS_URL: redis://redis:6379/0
  depends_on:
    setup:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: tankrbi
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to the output of openssl rand -hex 16}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=tankrbi]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    # Jobs live in PostgreSQL, so Redis keeps nothing.
    command: [redis-server, --port, "6379", --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s

  setup:
    <<: *tankrbi
    restart: "no"
    command: [tankrbi, setup]
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *tankrbi
    command: [gunicorn, rbi_site.wsgi, "--bind=0.0.0.0:8000", --workers=2, --threads=4]
    ports:
      # For a proxy on this machine, which holds the TLS certificate.
      - 127.0.0.1:${TANKRBI_PORT:-8000}:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - from urllib.request import urlopen; urlopen("http://127.0.0.1:8000/healthz", timeout=5)
      interval: 15s
      start_period: 30s

  worker:
    <<: *tankrbi
    command: [tankrbi, worker]
    stop_grace_period: 2m
    deploy:
      replicas: ${TANKRBI_WORKERS:-2}
    healthcheck:
      test: [CMD, tankrbi, alive]
      interval: 60s
      start_period: 30s

  beat:
    <<: *tankrbi
    command: [tankrbi, beat]

volumes:
  database:
