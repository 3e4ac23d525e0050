# A coordinator, workers, Prometheus and Grafana. docs/cluster.md has the commands.
x-subfloor: &subfloor
  image: ${SUBFLOOR_IMAGE:-subfloor}
  read_only: true
  cap_drop: [ALL]

x-after-credentials: &after-credentials
  depends_on:
    credentials: {condition: service_completed_successfully}

services:
  credentials:
    <<: *subfloor
    command: credentials /credentials --hosts coordinator --keep
    volumes:
      - coordinator-credentials:/credentials/coordinator
      - client-credentials:/credentials/client
      - worker-credentials:/credentials/worker
      - monitor-credentials:/credentials/monitor

  coordinator:
    <<: [*subfloor, *after-credentials]
    command: serve --listen 0.0.0.0:7410 --store /data --credentials /credentials/coordinator
    ports: ["127.0.0.1:7410:7410", "127.0.0.1:7411:7411"]
    volumes:
      - store:/data
      - coordinator-credentials:/credentials/coordinator:ro
    restart: unless-stopped

  worker:
    <<: [*subfloor, *after-credentials]
    command: worker --server coordinator:7410 --credentials /credentials/worker
    volumes:
      - worker-credentials:/credentials/worker:ro
    restart: unless-stopped

  client:
    <<: *subfloor
    profiles: [client]
    environment:
      SUBFLOOR_CREDENTIALS: /credentials/client
    volumes:
      - client-credentials:/credentials/client:ro

  prometheus:
    <<: *after-credentials
    image: prom/prometheus:v2.42.0
    volumes:
      - ./deploy/prometheus/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro
      - monitor-credentials:/credentials/monitor:ro
      - metrics:/prometheus
    restart: unless-stopped

  grafana:
    image: grafana/grafana:11.6.0
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_BASIC_ENABLED: "false"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
    restart: unless-stopped

volumes:
  store:
  metrics:
  coordinator-credentials:
  client-credentials:
  worker-credentials:
  monitor-credentials:
