# The regional set-up. Put POSTGRES_PASSWORD, and ESCAPEMENT_URL once there is one, in a file
# named .env beside this one. Then `docker compose up`; web prints the first administrator's link.
x-escapement: &escapement
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://escapement@postgres/escapement
    PGPASSWORD: ${POSTGRES_PASSWORD:?Choose a POSTGRES_PASSWORD and put it in .env}
    REDIS_URL: redis://redis:6379/0
    ESCAPEMENT_URL: ${ESCAPEMENT_URL:-}
    ESCAPEMENT_PROXY: ${ESCAPEMENT_PROXY:-${ESCAPEMENT_NETWORK:-172.29.84}.1}
  volumes:
    - home:/data

x-healthcheck: &healthcheck
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 60s

services:
  web:
    <<: *escapement
    command: escapement serve --host 0.0.0.0 --port 8000
    ports:
      - 127.0.0.1:8000:8000 # for an HTTPS proxy on this host
    depends_on:
      postgres: { condition: service_healthy }
    healthcheck:
      <<: *healthcheck
      test: python -c "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/healthz')"

  worker:
    <<: *escapement
    command: celery -A escapement worker --concurrency 2 --loglevel info
    depends_on: &after-web
      web: { condition: service_healthy } # which has migrated the database
      redis: { condition: service_healthy }
    healthcheck:
      <<: *healthcheck
      test: celery -A escapement inspect ping --destination "celery@$$(hostname)" --timeout 10

  scheduler:
    <<: *escapement
    command: celery -A escapement beat --schedule schedule --loglevel info
    depends_on: *after-web
    healthcheck:
      <<: *healthcheck
      test: find . -maxdepth 1 -name 'schedule*' -mmin -3 | grep -q .

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: escapement
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Choose a POSTGRES_PASSWORD and put it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      <<: *healthcheck
      interval: 5s
      test: pg_isready --host 127.0.0.1 --username escapement

  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --save "" # the database knows what is stale, so nothing here is kept
    healthcheck:
      <<: *healthcheck
      interval: 5s
      test: redis-cli ping

# A proxy on this host reaches web from the network's gateway, so that address has to be known.
networks:
  default:
    ipam:
      config:
        - subnet: ${ESCAPEMENT_NETWORK:-172.29.84}.0/24
          gateway: ${ESCAPEMENT_NETWORK:-172.29.84}.1

volumes:
  database:
  home:
