FROM python:3.12-slim AS build
RUN pip install --no-cache-dir uv
WORKDIR /source
COPY . .
ENV UV_PROJECT_ENVIRONMENT=/opt/runcast UV_COMPILE_BYTECODE=1 UV_LINK_MODE=copy
RUN uv sync --no-dev --no-editable

FROM python:3.12-slim
RUN useradd --uid 10001 --create-home runcast && install -d -m 700 -o runcast /data
COPY --from=build /opt/runcast /opt/runcast
ENV PATH=/opt/runcast/bin:$PATH RUNCAST_HOME=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["runcast", "serve", "--host=0.0.0.0"]
