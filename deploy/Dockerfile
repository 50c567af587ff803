# From the repository's root: docker build -f deploy/Dockerfile -t cohorte .
FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml README.md requirements-dev.txt ./
COPY projections projections
COPY portal portal
COPY templates templates
# As constraints, the pinned requirements fix versions and add no package.
RUN python -m venv /opt/cohorte \
    && /opt/cohorte/bin/pip install --no-cache-dir --constraint requirements-dev.txt ".[postgres]"

FROM python:3.11-slim
COPY --from=build /opt/cohorte /opt/cohorte
RUN useradd --system --create-home cohorte && install -d -o cohorte -m 700 /backups
ENV PATH="/opt/cohorte/bin:$PATH" COHORTE_PRODUCTION=true PYTHONUNBUFFERED=1
USER cohorte
WORKDIR /home/cohorte
EXPOSE 8000
ENTRYPOINT ["cohorte"]
CMD ["web", "--bind", "0.0.0.0:8000"]
