"""The REST API: serializers and views, with no logic of its own."""
