"""The plain data that the layers share: sites, orders and routes."""
