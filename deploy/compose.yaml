# The whole system on one machine, with simulated traffic. For trying it out: nothing has a
# password, so every port is bound to loopback.
#
#   docker compose -f deploy/compose.yaml up --build     then open http://localhost:3000
name: quote-streams

x-quote-streams: &quote-streams
  build: {context: .., dockerfile: deploy/Dockerfile}
  read_only: true
  cap_drop: [ALL]
  restart: on-failure
  environment:
    QUOTE_STREAMS_BOOTSTRAP_SERVERS: kafka:19092
    QUOTE_STREAMS_REGISTRY__URL: http://registry:8081
    QUOTE_STREAMS_RECORD_VERSION: "2"
    QUOTE_STREAMS_KEEP_RESULTS: 6h

services:
  kafka:
    image: apache/kafka:4.4.0
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: HOST://:9092,INTERNAL://:19092,CONTROLLER://localhost:19093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INTERNAL://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:19093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_LOG_RETENTION_HOURS: 6
    healthcheck:
      test: /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:19092 --list
      interval: 10s
      retries: 18

  raw-topic:
    image: apache/kafka:4.4.0
    command: >-
      /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:19092
      --create --if-not-exists --topic fix.raw --partitions 6
    depends_on:
      kafka: {condition: service_healthy}

  registry:
    image: confluentinc/cp-schema-registry:8.0.0
    ports: ["127.0.0.1:8081:8081"]
    environment:
      SCHEMA_REGISTRY_HOST_NAME: registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: kafka:19092
    healthcheck:
      test: [CMD, bash, -c, "</dev/tcp/localhost/8081"]
      interval: 5s
      retries: 36
    depends_on:
      kafka: {condition: service_healthy}

  service:
    <<: *quote-streams
    command: [run]
    stop_grace_period: 30s
    deploy: {replicas: 2}
    depends_on:
      raw-topic: {condition: service_completed_successfully}
      registry: {condition: service_healthy}

  traffic:
    <<: *quote-streams
    command: [simulate, --live, --rate, "100", --varied, "0.2"]
    init: true
    depends_on:
      raw-topic: {condition: service_completed_successfully}

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../helm/quote-streams/rules/alerts.yml:/etc/prometheus/alerts.yml:ro

  grafana:
    image: grafana/grafana:12.1.0
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/desk.json
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ../helm/quote-streams/dashboards:/etc/grafana/dashboards:ro
    depends_on: [prometheus]
