# Build from the project's root: docker build -f docker/Dockerfile -t vane .
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
WORKDIR /src
COPY scripts/install-packages scripts/
RUN scripts/install-packages server
COPY . .
RUN cmake -B build -G Ninja -DVANE_TESTS=OFF -DVANE_LAB=OFF \
 && cmake --build build --parallel "$(nproc)" --target vane-server vane \
 && strip build/bin/*

FROM ${BASE}
RUN apt-get update \
 && apt-get install -y --no-install-recommends ca-certificates libarchive13 libgrpc++1.51 \
      libnats3.4 libprometheus-cpp-core1.0 libspdlog1.10 libsqlite3-0 libexpat1 libutf8proc2 \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
 && useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin vane \
 && install -d -o vane -g vane /data
COPY --from=build /src/build/bin/vane-server /src/build/bin/vane /usr/local/bin/

USER 10001:10001
ENV VANE_LISTEN=0.0.0.0:50051 VANE_DATA_DIR=/data VANE_HEALTH_FILE=/dev/shm/vane.healthy \
    VANE_INDEX_NEW_STORE=1
VOLUME /data
EXPOSE 50051
# The server's loop touches this file while health says SERVING. Unlike a call,
# that needs no knowledge of the port or the certificates.
HEALTHCHECK --interval=5s --timeout=3s --start-period=5m \
  CMD find "$VANE_HEALTH_FILE" -newermt '-5 seconds' | grep -q .
ENTRYPOINT ["vane-server"]
