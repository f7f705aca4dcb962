"""What machines call: health checks, Prometheus and Telegram."""
