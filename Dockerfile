FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 \
    YEARCLASS_HOME=/var/lib/yearclass

WORKDIR /opt/yearclass
COPY requirements.lock ./
RUN pip install --no-cache-dir --no-deps --require-hashes -r requirements.lock

COPY pyproject.toml README.md ./
COPY recruitment_core recruitment_core
COPY app app
COPY assets assets
COPY data data
RUN pip install --no-cache-dir --no-deps . \
    && useradd --uid 10001 --create-home --home-dir "$YEARCLASS_HOME" yearclass

USER 10001
WORKDIR /var/lib/yearclass
VOLUME /var/lib/yearclass
EXPOSE 8050
CMD ["yearclass", "--host", "0.0.0.0", "--no-browser"]
