ARG BASE=debian:12-slim

FROM ${BASE} AS build
COPY deploy/install-packages deploy/packages.txt /source/deploy/
RUN /source/deploy/install-packages run build
COPY . /source
RUN /source/run build && strip /source/build/bin/*

FROM ${BASE}
COPY deploy/install-packages deploy/packages.txt /tmp/deploy/
RUN /tmp/deploy/install-packages run \
    && apt-get clean && rm -rf /tmp/deploy /var/lib/apt/lists/* \
    && useradd --system --uid 10001 --no-create-home recourse \
    && install -d -o recourse /data
COPY --from=build /source/build/bin/recourse /source/build/bin/recourse-server /usr/local/bin/
USER 10001
WORKDIR /data
VOLUME /data
# It starts only with RECOURSE_TOKENS, RECOURSE_TLS_CLIENT_CA or
# RECOURSE_ALLOW_UNAUTHENTICATED=1.
ENV RECOURSE_LISTEN=0.0.0.0:50051 RECOURSE_STORE=/data/recourse.db
EXPOSE 50051
HEALTHCHECK --interval=10s --timeout=10s --start-period=60s CMD ["recourse", "health"]
ENTRYPOINT ["recourse-server"]
