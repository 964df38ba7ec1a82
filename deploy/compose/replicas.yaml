# Three replicas on PostgreSQL, behind HAProxy, watched by Prometheus. It needs
# tokens.txt beside it, and POSTGRES_PASSWORD in the environment.
x-replica: &replica
  image: recourse
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  tmpfs: [/tmp]
  mem_limit: 4g
  environment:
    RECOURSE_STORE: postgresql://recourse@postgres/recourse
    PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    RECOURSE_TOKENS: /run/secrets/tokens
    RECOURSE_METRICS_LISTEN: 0.0.0.0:9464
    RECOURSE_SOLVER_THREADS: "2"
    RECOURSE_SOLVE_MEMORY: 256MiB
  secrets: [tokens]
  depends_on:
    postgres:
      condition: service_healthy

services:
  replica1:
    <<: *replica
    build: ../..
  replica2: *replica
  replica3: *replica

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: recourse
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=recourse]
      interval: 2s
      retries: 30

  haproxy:
    image: haproxy:2.6
    restart: unless-stopped
    read_only: true
    environment:
      FRONT: ":50051"
      REPLICA1: replica1:50051
      REPLICA2: replica2:50051
      REPLICA3: replica3:50051
      PROBES1: "9464"
      PROBES2: "9464"
      PROBES3: "9464"
    volumes: ["../haproxy/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    # Set TLS_PEM before you publish this beyond the host.
    ports: ["127.0.0.1:50051:50051"]

  prometheus:
    image: prom/prometheus:v2.42.0
    restart: unless-stopped
    volumes: ["../prometheus:/etc/prometheus:ro", "metrics:/prometheus"]
    ports: ["127.0.0.1:9090:9090"]

secrets:
  tokens:
    file: ./tokens.txt

volumes:
  database:
  metrics:
