FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY bot bot
COPY db db
COPY locales locales
RUN python -m venv /opt/rappel \
    && /opt/rappel/bin/pip install --no-cache-dir --constraint constraints.txt ".[postgresql]"

FROM python:3.11-slim-bookworm
# The fonts are for emoji and other scripts in PDFs. Debian keeps only a package's latest version.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        fonts-dejavu-core fonts-liberation fonts-noto-core fonts-noto-cjk fonts-noto-color-emoji \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home rappel \
    && install --directory --owner rappel --group rappel --mode 700 /data
COPY --from=build /opt/rappel /opt/rappel
ENV PATH=/opt/rappel/bin:$PATH RAPPEL_DATA_DIR=/data RAPPEL_HTTP_HOST=0.0.0.0 RAPPEL_HTTP_PORT=8080
USER 10001:10001
# Mount rappel.toml and plan files here.
WORKDIR /config
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ['RAPPEL_HTTP_PORT'])); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
ENTRYPOINT ["rappel"]
CMD ["run"]
