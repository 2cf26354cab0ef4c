"""The node behind the dashboard and the HTTP API."""
