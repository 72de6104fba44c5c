"""Settings, routes, the `runcast` command and the services it runs."""
