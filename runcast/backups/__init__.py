"""Backups of everything in the database, original files included.

A backup is a zip file: a manifest, and each table in PostgreSQL's COPY text format. Unlike a
pg_dump it needs no client program of the server's version, moves between versions in either
direction, and holds no SQL to run.
"""
