"""What a worker does for each protocol method: read, call, print."""
