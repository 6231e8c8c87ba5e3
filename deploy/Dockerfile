FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/tinkerplan
COPY requirements.txt /source/
RUN /opt/tinkerplan/bin/pip install --no-cache-dir -r /source/requirements.txt
COPY . /source
RUN /opt/tinkerplan/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --home-dir /var/lib/tinkerplan --no-create-home tinkerplan \
    && install -d -o tinkerplan -g tinkerplan -m 700 /var/lib/tinkerplan /var/backups/tinkerplan
COPY --from=build /opt/tinkerplan /opt/tinkerplan
ENV PATH=/opt/tinkerplan/bin:$PATH TINKERPLAN_HOME=/var/lib/tinkerplan TINKERPLAN_PRODUCTION=1
USER tinkerplan
WORKDIR /opt/tinkerplan
EXPOSE 8000
CMD ["tinkerplan", "web", "--bind", "0.0.0.0:8000"]
