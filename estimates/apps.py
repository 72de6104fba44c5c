from django.apps import AppConfig


class EstimatesConfig(AppConfig):
    name = "estimates"

    def ready(self) -> None:
        from estimates import revisions, weir_pairs
        from fisheries.setup import hooks

        revisions.listen()
        hooks.weir_pairs.append(weir_pairs.stored_pairs)
