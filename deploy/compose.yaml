# Cohorte on one host. Copy env.example to .env beside this file and fill it in.
name: cohorte

# Docker keeps a container's whole log unless told otherwise, and each request adds a line.
x-logging: &logging
  driver: local
  options: { max-size: 20m, max-file: "10" }

x-cohorte: &cohorte
  logging: *logging
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    COHORTE_ALLOWED_HOSTS: ${SITE_HOST:?set it in .env}
    DATABASE_URL: postgres://cohorte:${POSTGRES_PASSWORD:?set it in .env}@database/cohorte
    REDIS_URL: redis://broker:6379/0
  depends_on:
    migrate:
      condition: service_completed_successfully

services:
  proxy:
    image: caddy:2
    logging: *logging
    environment:
      SITE_HOST: ${SITE_HOST}
    restart: unless-stopped
    ports: ["80:80", "443:443"]
    volumes: ["certificates:/data", "./Caddyfile:/etc/caddy/Caddyfile:ro"]

  # It starts the previewer itself, and needs a /tmp that it can write for their socket.
  web:
    <<: *cohorte
    command: ["web", "--bind", "0.0.0.0:8000"]
    stop_grace_period: 40s
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/readyz", timeout=8)
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *cohorte
    command: ["worker"]
    stop_grace_period: 5m

  sweep:
    <<: *cohorte
    command: ["sweep"]

  # Also the place for commands: docker compose run --rm migrate backup /backups/
  migrate:
    <<: *cohorte
    command: ["migrate"]
    restart: "no"
    volumes: ["backups:/backups"]
    depends_on:
      database:
        condition: service_healthy

  database:
    image: postgres:15
    logging: *logging
    restart: unless-stopped
    environment:
      POSTGRES_USER: cohorte
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "cohorte"]
      interval: 5s
      retries: 12

  # It keeps nothing: the sweep queues again whatever a restart loses.
  broker:
    image: valkey/valkey:9
    logging: *logging
    command: ["valkey-server", "--save", ""]
    restart: unless-stopped

volumes:
  backups:
  certificates:
  database:
