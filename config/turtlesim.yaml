# Four turtles on turtlesim's floor, which goes from 0 to 11 each way and has no obstacles.
name: turtlesim
travel: euclidean
pick_time: 1.0

stations:
  west: {x: 1.5, y: 5.5, yaw: 3.14, unload_time: 2.0, docks: 1}
  east: {x: 9.5, y: 5.5, yaw: 0.0, unload_time: 2.0, docks: 1}

parking:
  south_west: {x: 1.5, y: 1.5}
  south_east: {x: 9.5, y: 1.5, yaw: 3.14}
  north_west: {x: 1.5, y: 9.5}
  north_east: {x: 9.5, y: 9.5, yaw: 3.14}

robots:
  r1: {capacity: 40, speed: 2.0, radius: 0.45, start: {x: 1.5, y: 1.5}}
  r2: {capacity: 60, speed: 1.6, radius: 0.45, start: {x: 9.5, y: 1.5, yaw: 3.14}}
  r3: {capacity: 100, speed: 1.3, radius: 0.45, start: {x: 1.5, y: 9.5}}
  r4: {capacity: 200, speed: 1.0, radius: 0.45, start: {x: 9.5, y: 9.5, yaw: 3.14}}

locations:
  A-01: {x: 3.5, y: 2.5}
  A-02: {x: 3.5, y: 4.5}
  A-03: {x: 3.5, y: 6.5}
  A-04: {x: 3.5, y: 8.5}
  B-01: {x: 5.5, y: 2.5}
  B-02: {x: 5.5, y: 4.5}
  B-03: {x: 5.5, y: 6.5}
  B-04: {x: 5.5, y: 8.5}
  C-01: {x: 7.5, y: 2.5}
  C-02: {x: 7.5, y: 4.5}
  C-03: {x: 7.5, y: 6.5}
  C-04: {x: 7.5, y: 8.5}
