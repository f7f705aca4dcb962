"""Serves what monitors call: the health checks and Prometheus's metrics."""
