from django.apps import AppConfig


class PublishingConfig(AppConfig):
    name = "publishing"

    def ready(self) -> None:
        from estimates.pages import hooks
        from publishing.pages import additions

        hooks.extra_sections.append(additions.sections)
        hooks.issued_projections.append(additions.issued_projections)
