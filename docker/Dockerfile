# The loader, which also serves as Spark's master and workers. Build it from the repository's root:
#     docker build -f docker/Dockerfile -t kglattice .
FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install --yes --no-install-recommends git openjdk-17-jre-headless procps \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY base base
COPY algebra algebra
COPY loader loader
COPY cypher cypher
COPY review review
COPY client client
RUN pip install --no-cache-dir --constraint constraints.txt . \
    && useradd --create-home --uid 1000 kglattice \
    && install -d -o kglattice /var/lib/kglattice

USER kglattice
ENV KGLATTICE_HOME=/var/lib/kglattice NUMBA_CACHE_DIR=/var/lib/kglattice/compiled
WORKDIR /data
ENTRYPOINT ["kglattice"]
CMD ["--help"]
