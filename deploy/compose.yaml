# cp tinkerplan.env.example .env, fill it in, and then: docker compose up --build --detach
name: tinkerplan

x-logging: &logging
  driver: local

x-tinkerplan: &tinkerplan
  image: tinkerplan:local
  pull_policy: never
  env_file: .env
  environment:
    TINKERPLAN_PRODUCTION: "1"
    TINKERPLAN_SECRET_KEY: ${TINKERPLAN_SECRET_KEY:?make one with openssl rand -hex 32}
    TINKERPLAN_HOME: /var/lib/tinkerplan
    TINKERPLAN_PROXIES: 172.30.57.2
    DATABASE_URL: postgres://tinkerplan:${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}@postgres/tinkerplan
    REDIS_URL: redis://redis:6379/0
  volumes:
    - home:/var/lib/tinkerplan
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  init: true
  restart: unless-stopped
  logging: *logging
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-check: &check
  interval: 15s
  timeout: 5s
  start_period: 60s

services:
  postgres:
    image: postgres:17
    # Its errors would otherwise repeat rows and statements, with customers' details.
    command: postgres -c log_error_verbosity=terse -c log_min_error_statement=panic -c max_connections=200
    environment:
      POSTGRES_USER: tinkerplan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256m
    restart: unless-stopped
    logging: *logging
    healthcheck:
      <<: *check
      interval: 5s
      test: [CMD, pg_isready, --host=127.0.0.1, --username=tinkerplan]

  redis:
    image: redis:7
    # It only wakes workers and counts requests, so nothing is saved.
    command: [redis-server, --save, "", --appendonly, "no"]
    restart: unless-stopped
    logging: *logging
    healthcheck:
      <<: *check
      interval: 5s
      test: [CMD, redis-cli, ping]

  # Also for other commands: docker compose run --rm migrate tinkerplan …
  migrate:
    <<: *tinkerplan
    build: {context: .., dockerfile: deploy/Dockerfile}
    command: [tinkerplan, migrate, --no-input]
    volumes:
      - home:/var/lib/tinkerplan
      - backups:/var/backups/tinkerplan
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *tinkerplan
    command: [tinkerplan, web, --bind, "0.0.0.0:8000"]
    networks: [default, front]
    stop_grace_period: 30s
    healthcheck:
      <<: *check
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health/live/')"]

  planning:
    <<: *tinkerplan
    command: [tinkerplan, worker, planning]
    # Pages go before a solver that wants the same cores. The default is 1024.
    cpu_shares: 256
    stop_grace_period: 150s
    healthcheck:
      <<: *check
      test: [CMD-SHELL, find /var/lib/tinkerplan/planning.pulse -mmin -1 | grep -q .]

  messages:
    <<: *tinkerplan
    command: [tinkerplan, worker, messages]
    stop_grace_period: 60s
    healthcheck:
      <<: *check
      test: [CMD-SHELL, find /var/lib/tinkerplan/messages.pulse -mmin -1 | grep -q .]

  studies:
    <<: *tinkerplan
    command: [tinkerplan, worker, studies]
    cpu_shares: 64
    cpu_shares: 128
    healthcheck:
      <<: *check
      test: [CMD-SHELL, find /var/lib/tinkerplan/studies.pulse -mmin -1 | grep -q .]

  beat:
    <<: *tinkerplan
    command: [tinkerplan, beat]
    healthcheck:
      <<: *check
      test: [CMD-SHELL, find /var/lib/tinkerplan/beat.pulse -mmin -1 | grep -q .]

  proxy:
    image: caddy:2
    environment:
      TINKERPLAN_BASE_URL: ${TINKERPLAN_BASE_URL:?like https://plan.example.com}
      UPSTREAM: web:8000
    ports: ["80:80", "443:443"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    networks:
      # The one address whose forwarded headers are trusted.
      front: {ipv4_address: 172.30.57.2}
    restart: unless-stopped
    logging: *logging
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      <<: *check
      test: [CMD, nc, -z, 127.0.0.1, "443"]

networks:
  front:
    ipam:
      config:
        - {subnet: 172.30.57.0/24, ip_range: 172.30.57.128/25, gateway: 172.30.57.1}

volumes:
  postgres:
  home:
  backups:
  certificates:
