"""The API's one error shape."""
