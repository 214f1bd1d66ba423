# Two shards of two replicas on three NATS servers, all on one host.
# VANE_TOKEN=... docker compose -f docker/compose.cluster.yaml up --build
# export VANE_SERVER=127.0.0.1:50051,127.0.0.1:50052,127.0.0.1:50053,127.0.0.1:50054
# The console and the HTTP API are on http://127.0.0.1:8080.
name: vane-cluster

x-nats-config: &nats-config ./nats.conf:/etc/nats/vane.conf:ro

x-nats: &nats
  image: nats:2.14-alpine
  entrypoint: [nats-server, --config=/etc/nats/vane.conf]
  # Unhealthy unless it syncs each message before it answers.
  healthcheck:
    test: wget -qO- http://127.0.0.1:8222/jsz | grep -q 'sync_always.:.true'
  restart: unless-stopped

x-vane: &vane
  image: vane
  pull_policy: never
  environment:
    VANE_TOKEN: ${VANE_TOKEN:?set VANE_TOKEN to a secret of your choice}
    VANE_JOURNAL: nats://nats0:4222,nats://nats1:4222,nats://nats2:4222
    VANE_PURGE_DELAY: 10
  depends_on: [nats0, nats1, nats2]
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped

services:
  nats0: {<<: *nats, command: [--name=nats0], volumes: ["nats0:/data", *nats-config]}
  nats1: {<<: *nats, command: [--name=nats1], volumes: ["nats1:/data", *nats-config]}
  nats2: {<<: *nats, command: [--name=nats2], volumes: ["nats2:/data", *nats-config]}
  shard0a:
    <<: *vane
    build: {context: .., dockerfile: docker/Dockerfile}
    command: [--shard=0/2]
    ports: ["127.0.0.1:50051:50051"]
  shard0b: {<<: *vane, command: [--shard=0/2], ports: ["127.0.0.1:50052:50051"]}
  shard1a: {<<: *vane, command: [--shard=1/2], ports: ["127.0.0.1:50053:50051"]}
  shard1b: {<<: *vane, command: [--shard=1/2], ports: ["127.0.0.1:50054:50051"]}
  gateway:
    image: vane
    pull_policy: never
    entrypoint: [vane, gateway]
    # It has no token of its own, and passes on each caller's.
    environment:
      VANE_SERVER: shard0a:50051,shard0b:50051,shard1a:50051,shard1b:50051
      VANE_ALLOW_HOST: gateway
    ports: ["127.0.0.1:8080:8080"]
    depends_on: [shard0a, shard0b, shard1a, shard1b]
    healthcheck:
      test: [CMD, bash, -c, ": </dev/tcp/127.0.0.1/8080"]
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped

volumes:
  nats0:
  nats1:
  nats2:
