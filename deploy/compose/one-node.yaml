# One server with a SQLite store. docs/operating.md says how to write tokens.txt.
services:
  recourse:
    build: ../..
    image: recourse
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    tmpfs: [/tmp]
    environment:
      RECOURSE_TOKENS: /run/secrets/tokens
      RECOURSE_METRICS_LISTEN: 0.0.0.0:9464
    secrets: [tokens]
    volumes: ["store:/data"]
    # Add TLS before you publish these beyond the host.
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:9464:9464"]

secrets:
  tokens:
    file: ./tokens.txt

volumes:
  store:
