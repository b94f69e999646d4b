FROM python:3.11-slim

ENV ESCAPEMENT_HOME=/data PYTHONUNBUFFERED=1

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && rm -r /source \
    && useradd --create-home escapement \
    && install --directory --owner escapement --mode 700 /data

USER escapement
WORKDIR /data
EXPOSE 8000
CMD ["escapement", "serve", "--host", "0.0.0.0"]
