# Two nodes and PostgreSQL on one machine. Settings come from .env and config/: see docs/deployment.md.
x-node: &node
  build: .
  restart: unless-stopped
  init: true
  env_file: .env
  environment: &environment
    RAPPEL_DATABASE_URL: postgresql://rappel@postgresql/rappel
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
  volumes:
    - data:/data
    - ./config:/config:ro
  read_only: true
  tmpfs: /tmp
  cap_drop: [ALL]
  depends_on:
    postgresql:
      condition: service_healthy

services:
  # Without the proxy, the pages open on this machine only. Each node's links name its own port.
  one:
    <<: *node
    ports: ["127.0.0.1:8080:8080"]
  two:
    <<: *node
    environment:
      <<: *environment
      RAPPEL_HTTP_PORT: "8081"
    ports: ["127.0.0.1:8081:8081"]

  postgresql:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: rappel
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgresql:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=rappel]
      interval: 5s
      retries: 12

  # For the pages and the webhook: docker compose --profile https up -d
  proxy:
    image: caddy:2
    profiles: [https]
    restart: unless-stopped
    environment:
      SITE: ${RAPPEL_PUBLIC_URL:-}
      NODES: one:8080 two:8081
    ports: ["80:80", "443:443"]
    volumes:
      - ./deploy/Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data

volumes:
  data:
  postgresql:
  certificates:
