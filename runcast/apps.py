from django.apps import AppConfig


class RuncastConfig(AppConfig):
    name = "runcast"

    def ready(self) -> None:
        import runcast.celery  # noqa: F401  (every shared task binds to this app)
        from runcast.migration_speed import rebuild_only_what_changes

        rebuild_only_what_changes()
