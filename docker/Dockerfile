# Build from the project's root: docker build -f docker/Dockerfile -t vane .
ARG BASE=debian:trixie-slim

FROM ${BASE} AS build
WORKDIR /src
COPY scripts/install-packages scripts/
RUN scripts/install-packages server
COPY . .
RUN cmake -B build -G Ninja -DVANE_TESTS=OFF -DVANE_LAB=OFF \
 && cmake --build build --parallel "$(nproc)" --target vane-server vane \
 && strip build/bin/*
# The packages of the libraries that the programs link. Their names change with each Debian.
RUN objdump -p build/bin/* | awk '$1 == "NEEDED" { print "*/" $2 }' | sort -u \
  | xargs dpkg --search | grep -v '^diversion' | cut -d: -f1 | sort -u >runtime-packages

FROM ${BASE}
LABEL org.opencontainers.image.version="0.3.0"
COPY --from=build /src/runtime-packages /usr/local/share/vane/
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive xargs apt-get install -y --no-install-recommends \
      ca-certificates tzdata </usr/local/share/vane/runtime-packages \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/* /var/cache/debconf/*-old \
 && useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin vane \
 && install -d -o vane -g vane /data /backups
COPY --from=build /src/build/bin/vane-server /src/build/bin/vane /usr/local/bin/

USER 10001:10001
ENV VANE_LISTEN=0.0.0.0:50051 VANE_DATA_DIR=/data VANE_HEALTH_FILE=/dev/shm/vane.healthy \
    VANE_INDEX_NEW_STORE=1 VANE_GATEWAY_LISTEN=0.0.0.0:8080
VOLUME /data
# The second port is the gateway's, which runs in a container of its own; see compose.yaml.
EXPOSE 50051 8080
# The server's loop touches this file while health says SERVING. Unlike a call,
# that needs no knowledge of the port or the certificates.
HEALTHCHECK --interval=5s --timeout=3s --start-period=5m \
  CMD find "$VANE_HEALTH_FILE" -newermt '-5 seconds' | grep -q .
ENTRYPOINT ["vane-server"]
