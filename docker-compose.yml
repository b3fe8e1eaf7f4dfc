# The system that `ridemarket up` runs, in containers. See docs/operations.md.

x-service: &service
  build:
    context: .
    dockerfile: infra/Dockerfile
  init: true
  # A service exits when it loses a server, and relies on being started again.
  restart: unless-stopped
  environment: &servers
    RIDEMARKET_KAFKA: kafka:19092
    RIDEMARKET_DATABASE_URL: postgresql://ridemarket:${POSTGRES_PASSWORD:?choose one of letters and digits}@postgres:5432/ridemarket
    RIDEMARKET_OPTIMIZER: optimizer:50051
  # Port 9100 is not published: it is for a Prometheus on the same network.
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:9100/health')"]
    interval: 10s
    timeout: 5s
    retries: 6
  depends_on:
    kafka:
      condition: service_healthy
    postgres:
      condition: service_healthy

# Inside a container, a published port must listen beyond loopback, and so needs a token.
x-guarded-service: &guarded-service
  <<: *service
  environment:
    <<: *servers
    RIDEMARKET_TOKEN: ${RIDEMARKET_TOKEN:?choose one of 16 or more characters}

services:
  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    ports:
      - 127.0.0.1:9092:9092
    volumes:
      - kafka:/var/lib/kafka/data
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # A broker tells its clients where to connect, and that differs inside and outside Compose.
      KAFKA_LISTENERS: CONTAINERS://:19092,HOST://:9092,CONTROLLER://127.0.0.1:9093
      KAFKA_ADVERTISED_LISTENERS: CONTAINERS://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTAINERS:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@127.0.0.1:9093
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_NUM_PARTITIONS: "1"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
    healthcheck:
      # The port opens only when the broker can serve, and Kafka's own tools each start a JVM.
      test: [CMD, bash, -c, ": > /dev/tcp/127.0.0.1/19092"]
      interval: 2s
      timeout: 2s
      retries: 60

  postgres:
    image: postgres:18
    restart: unless-stopped
    ports:
      - 127.0.0.1:5432:5432
    volumes:
      - postgres:/var/lib/postgresql
    environment:
      POSTGRES_USER: ridemarket
      POSTGRES_DB: ridemarket
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose one of letters and digits}
    healthcheck:
      # Over TCP, because the image's first-run server answers on the Unix socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=ridemarket]
      interval: 2s
      timeout: 2s
      retries: 60

  dispatcher:
    <<: *service
    command: [serve, dispatcher, --monitor, "0.0.0.0:9100"]

  ledger:
    <<: *service
    command: [serve, ledger, --monitor, "0.0.0.0:9100"]

  optimizer:
    <<: *guarded-service
    command: [serve, optimizer, --listen, "0.0.0.0:50051", --monitor, "0.0.0.0:9100"]
    ports:
      - 127.0.0.1:50051:50051

  console:
    <<: *guarded-service
    command: [serve, console, --listen, "0.0.0.0:8080", --monitor, "0.0.0.0:9100"]
    ports:
      - 127.0.0.1:8080:8080

volumes:
  kafka:
  postgres:
