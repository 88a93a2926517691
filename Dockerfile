FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 \
    YEARCLASS_HOME=/var/lib/yearclass \
    HOME=/var/lib/yearclass \
    NUMBA_CACHE_DIR=/var/cache/yearclass

WORKDIR /opt/yearclass
COPY requirements.lock ./
RUN pip install --no-cache-dir --no-deps --only-binary :all: --require-hashes -r requirements.lock

COPY pyproject.toml README.md CITATION.cff ./
COPY recruitment_core recruitment_core
COPY app app
COPY assets assets
COPY data data
COPY docs/guide.md docs/guide.md
RUN pip install --no-cache-dir --no-deps . \
    && python -P -m yearclass.analyses.warming \
    && mkdir -p "$YEARCLASS_HOME" \
    && chown -R 10001:10001 "$YEARCLASS_HOME" "$NUMBA_CACHE_DIR"

USER 10001:10001
WORKDIR /var/lib/yearclass
VOLUME /var/lib/yearclass
EXPOSE 8050
HEALTHCHECK CMD ["python", "-c", "from http.client import HTTPConnection as C; c = C('127.0.0.1', 8050); c.request('GET', '/health'); exit(c.getresponse().status != 200)"]
CMD ["yearclass", "--host", "0.0.0.0", "--port", "8050", "--no-browser"]
