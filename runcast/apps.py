from django.apps import AppConfig


class RuncastConfig(AppConfig):
    name = "runcast"

    def ready(self) -> None:
        import runcast.celery  # noqa: F401  (every shared task binds to this app)
