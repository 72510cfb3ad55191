# A student's server, for the Kubernetes chart. From the repository's root:
#   docker build -f deploy/Dockerfile --build-arg HUB_VERSION=... -t REGISTRY/teachkit:TAG .
FROM python:3.12-slim

# It must be the version of JupyterHub that the chart runs.
ARG HUB_VERSION
RUN apt-get update && apt-get install -y --no-install-recommends git tini && rm -rf /var/lib/apt/lists/*
COPY pyproject.toml README.md LICENSE NOTICE.md /src/
COPY lessons /src/lessons
COPY teachkit /src/teachkit
RUN pip install --no-cache-dir /src "jupyterhub==${HUB_VERSION:?}" nbgitpuller && teachkit kernels
COPY deploy/jupyter_server_config.py /usr/local/etc/jupyter/

RUN useradd --create-home --uid 1000 --gid users jovyan
USER 1000
WORKDIR /home/jovyan
ENTRYPOINT ["tini", "--"]
CMD ["jupyterhub-singleuser"]
