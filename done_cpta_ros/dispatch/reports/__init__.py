"""What the dispatcher tells others: routes, order statuses and the state of the fleet."""
