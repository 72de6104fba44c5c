"""The Celery app. Each Django app's `tasks` module is found by itself."""

from celery import Celery

app = Celery("runcast")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()  # the web server's threads send through it too
