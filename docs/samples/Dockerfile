# An image for the head and the workers. From the repository's root:
#   docker build -f docs/samples/Dockerfile -t skerry .
# It has not been built; docs/cluster.md says what has been run.
FROM python:3.11-slim

# KubeRay's health probes call wget.
RUN apt-get update && apt-get install -y --no-install-recommends wget && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml README.md /source/
COPY skerry /source/skerry
COPY conf /source/conf
COPY islands /source/islands
COPY orchestrator /source/orchestrator
COPY problems /source/problems
# Ray Jobs and the autoscaler need ray[default].
RUN pip install --no-cache-dir /source "ray[default]" && rm -rf /source

RUN useradd --create-home --uid 1000 skerry && install -d -o skerry /opt/skerry-kernels
USER skerry
WORKDIR /home/skerry

# With these, Ray neither asks cloud metadata addresses where it runs nor reports statistics.
ENV RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=none:
RUN echo '{}' >ray_bootstrap_config.yaml

# Nodes with the same kind of CPU as the machine that builds the image then have nothing to compile.
# The folder is named, so that they find it under any user and home.
ENV SKERRY_CACHE_DIR=/opt/skerry-kernels
RUN skerry --compile

CMD ["skerry", "--help"]
