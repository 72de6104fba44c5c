"""Keep a first start quick, however many steps the migrations have.

After each step Django builds anew every model that is linked to the changed one, at any remove.
Every record table is linked to every other through its area, so that is nearly all the time taken.
"""

from django.db.migrations.state import ProjectState

_reload_with_all_linked = ProjectState.reload_model


def rebuild_only_what_changes() -> None:
    ProjectState.reload_model = _reload_model  # type: ignore[method-assign, assignment]


def _reload_model(state: ProjectState, app_label: str, name: str, delay: bool = False) -> None:
    """A model that no other refers to leaves none out of date, so it is built alone."""
    if "apps" not in vars(state) or _is_referred_to(state, app_label, name):
        _reload_with_all_linked(state, app_label, name, delay)
        return
    state.is_delayed = True  # so that a data migration still gets every model afresh
    state._reload({(app_label, name)})  # type: ignore[attr-defined]


def _is_referred_to(state: ProjectState, app_label: str, name: str) -> bool:
    try:
        model = state.apps.get_model(app_label, name)
    except LookupError:  # it is being created
        return False
    links = model._meta.get_fields(include_hidden=True)
    return bool(model.__subclasses__()) or any(f.auto_created and not f.concrete for f in links)
