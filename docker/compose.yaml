# VANE_TOKEN=... docker compose -f docker/compose.yaml up --build
# The server is on 127.0.0.1:50051, and the console and the HTTP API on http://127.0.0.1:8080.
name: vane
services:
  vane:
    image: vane
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      VANE_TOKEN: ${VANE_TOKEN:?set VANE_TOKEN to a secret of your choice}
    ports: ["127.0.0.1:50051:50051"]
    volumes: [data:/data]
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
  gateway:
    image: vane
    pull_policy: never
    entrypoint: [vane, gateway]
    # It has no token of its own, and passes on each caller's.
    environment:
      VANE_SERVER: vane:50051
      VANE_ALLOW_HOST: gateway
    ports: ["127.0.0.1:8080:8080"]
    depends_on: [vane]
    healthcheck:
      test: [CMD, bash, -c, ": </dev/tcp/127.0.0.1/8080"]
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
volumes:
  data:
