from django.apps import AppConfig


class FisheriesConfig(AppConfig):
    name = "fisheries"

    def ready(self) -> None:
        from fisheries.signals import view_changed
        from fisheries.store.summaries import follow_view

        view_changed.connect(follow_view)
