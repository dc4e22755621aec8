"""The server, its workers and its store."""
