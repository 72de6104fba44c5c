from django.db import models
from django.db.migrations.state import ModelState, ProjectState


def test_a_step_rebuilds_the_linked_models_only_when_they_refer_to_the_changed_one():
    state = ProjectState()
    state.add_model(ModelState("app", "Area", [("id", models.AutoField(primary_key=True))]))
    for name in ("Count", "Catch"):
        area = models.ForeignKey("app.Area", models.CASCADE, related_name="+")
        state.add_model(ModelState("app", name, [("area", area)]))
    catch = state.apps.get_model("app.Catch")

    state.add_field("app", "count", "jacks", models.IntegerField(), preserve_default=True)
    assert state.apps.get_model("app.Count")._meta.get_field("jacks")
    assert state.apps.get_model("app.Catch") is catch

    state.add_field("app", "area", "name", models.TextField(), preserve_default=True)
    area = state.apps.get_model("app.Catch")._meta.get_field("area").related_model
    assert area._meta.get_field("name")
