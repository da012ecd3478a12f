# From the project's root: docker build -f deploy/Dockerfile -t quote-streams:0.1.0 .
ARG PYTHON=3.11

# The full image has a C compiler. STREAMS_BUILD makes a failed compilation fail the build.
FROM python:${PYTHON}-bookworm AS build
# Set it to [parquet] for replay jobs that write Parquet.
ARG EXTRAS=""
WORKDIR /source
COPY . .
# Newer pips take the constraints of a build's own environment from the second variable.
ENV PIP_CONSTRAINT=/source/deploy/constraints.txt \
    PIP_BUILD_CONSTRAINT=/source/deploy/constraints.txt
RUN STREAMS_BUILD=compiled pip wheel --no-cache-dir --wheel-dir /wheels ".${EXTRAS}" \
    && python -m venv /opt/quote-streams \
    && /opt/quote-streams/bin/pip install --no-cache-dir --no-index /wheels/*.whl

FROM python:${PYTHON}-slim-bookworm
COPY --from=build /opt/quote-streams /opt/quote-streams
COPY NOTICE /opt/quote-streams/NOTICE
RUN useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin quote-streams
ENV PATH=/opt/quote-streams/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    QUOTE_STREAMS_METRICS_HOST=0.0.0.0
USER 10001:10001
EXPOSE 9464
ENTRYPOINT ["quote-streams"]
CMD ["run"]
