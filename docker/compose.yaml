# Neo4j, the loader and, with --profile spark, a standalone Spark cluster. docs/operating.md shows how to use it.
name: kglattice

x-kglattice: &kglattice
  image: kglattice:local
  pull_policy: never
  init: true
  # The same paths everywhere, so that workers can read the dumps and write into the home.
  volumes:
    - ${KGLATTICE_DATA:-../examples}:/data:ro
    - home:/var/lib/kglattice

services:
  neo4j:
    image: neo4j:5.26-community
    environment:
      # The image splits this at slashes, and so refuses a password that has one.
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?set NEO4J_PASSWORD to a password of at least 8 characters, without a slash}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_server_bolt_telemetry_enabled: "false"
      NEO4J_browser_remote__content__hostname__whitelist: 127.0.0.1,localhost
      NEO4J_browser_post__connect__cmd: >-
        config autoComplete: false; style http://127.0.0.1:7475/kglattice.grass;
        play http://127.0.0.1:7475/kglattice.html
      NEO4J_dbms_security_http__static__content__security__policy__header: >-
        default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline';
        connect-src 'self' http://127.0.0.1:7475 ws://127.0.0.1:* ws://localhost:*; frame-ancestors 'none'
      NEO4J_server_memory_heap_max__size: ${NEO4J_HEAP:-2g}
      NEO4J_server_memory_pagecache_size: ${NEO4J_PAGE_CACHE:-2g}
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - neo4j:/data
    depends_on: [tour]
    healthcheck:
      test: [CMD, wget, --quiet, --spider, "http://127.0.0.1:7474"]
      interval: 3s
      retries: 60

  # Neo4j Browser fetches its style sheet and the tour from here.
  tour:
    image: nginx:stable-alpine
    ports:
      - 127.0.0.1:7475:80
    volumes:
      - home:/kglattice:ro
      - ./tour.conf:/etc/nginx/conf.d/default.conf:ro
    depends_on:
      tour-files:
        condition: service_completed_successfully

  # The only service that builds the image, since several builds of one tag at once collide.
  tour-files:
    <<: *kglattice
    pull_policy: build
    build:
      context: ..
      dockerfile: docker/Dockerfile
    command: [browse, --export, /var/lib/kglattice/tour, --graph, "${KGLATTICE_GRAPH:-default}"]

  loader:
    <<: *kglattice
    profiles: [loader]
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?set NEO4J_PASSWORD to a password of at least 8 characters, without a slash}
    depends_on:
      neo4j:
        condition: service_healthy

  spark-master:
    <<: *kglattice
    profiles: [spark]
    entrypoint: [spark-class, org.apache.spark.deploy.master.Master]
    command: [--host, spark-master]
    depends_on: [tour-files]

  spark-worker:
    <<: *kglattice
    profiles: [spark]
    entrypoint: [spark-class, org.apache.spark.deploy.worker.Worker]
    command: [--work-dir, /tmp/spark-work, "spark://spark-master:7077"]
    depends_on: [spark-master]
    deploy:
      replicas: 2

volumes:
  home:
  neo4j:
