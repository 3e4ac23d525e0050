# `./dev image` builds this, beside the package that `./dev package` makes.
ARG BASE=debian:12-slim
FROM ${BASE}

COPY subfloor.deb /tmp/
RUN apt-get update -q \
 && apt-get install -q -y --no-install-recommends /tmp/subfloor.deb \
 && rm -rf /tmp/subfloor.deb /var/lib/apt/lists/* /var/cache/apt \
 && install -d -o 65534 -g 65534 /data /credentials/coordinator /credentials/client \
      /credentials/worker /credentials/monitor

# Prometheus's image has the same user, so it can read the monitor's token.
USER 65534:65534
ENV XDG_DATA_HOME=/data
WORKDIR /data
EXPOSE 7410 7411
ENTRYPOINT ["subfloor"]
