"""The embedded PostgreSQL and broker, shared by every command that uses one RUNCAST_HOME."""
