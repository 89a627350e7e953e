FROM python:3.12-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/tankrbi \
    && /opt/tankrbi/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.12-slim
RUN useradd --create-home --uid 10001 tankrbi
COPY --from=build /opt/tankrbi /opt/tankrbi
ENV PATH=/opt/tankrbi/bin:$PATH PYTHONUNBUFFERED=1 OMP_NUM_THREADS=1 TANKRBI_PRODUCTION=true
USER tankrbi
WORKDIR /home/tankrbi
EXPOSE 8000
CMD ["gunicorn", "rbi_site.wsgi", "--bind=0.0.0.0:8000", "--threads=4"]
