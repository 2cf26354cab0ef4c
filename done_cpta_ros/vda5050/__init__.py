"""Makes a VDA 5050 vehicle an ordinary robot: routes and moves in, orders out over MQTT."""
