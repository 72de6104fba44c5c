import gzip

from django.core.management import call_command

from runcast.celery import app


def test_a_static_file_is_compressed_and_not_sent_twice(client):
    accept = {"Accept-Encoding": "gzip"}
    first = client.get("/static/css/runcast.css", headers=accept)
    assert b"{" in gzip.decompress(b"".join(first))
    again = client.get("/static/css/runcast.css", headers=accept | {"If-None-Match": first["ETag"]})
    assert again.status_code == 304


def test_the_models_have_all_their_migrations(db):
    call_command("makemigrations", "--check", "--dry-run")


def test_every_scheduled_job_exists(settings):
    app.loader.import_default_modules()
    assert set(settings.CELERY_BEAT_SCHEDULE) <= set(app.tasks)
