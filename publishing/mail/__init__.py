"""E-mail: who is written to, and the outbox that it goes through."""
