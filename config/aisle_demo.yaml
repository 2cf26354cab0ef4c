# A small warehouse: eight racks, three stations and eight robots of different models.
name: aisle_demo
frame: map
travel: aisle_map.yaml
lanes: auto
pick_time: 2.0

stations:
  dock_a: {x: 1.2, y: 6.5, yaw: 3.14, unload_time: 4.0, docks: 1}
  dock_b: {x: 1.2, y: 12.5, yaw: 3.14, unload_time: 4.0, docks: 1}
  dock_c: {x: 31.8, y: 9.5, yaw: 0.0, unload_time: 3.0, berths: [{x: 31.8, y: 8.7}, {x: 31.8, y: 10.3}]}

chargers:
  charger_1: {x: 32.0, y: 3.5, yaw: 0.0}
  charger_2: {x: 32.0, y: 15.5, yaw: 0.0}

parking:
  p1: {x: 4.0, y: 1.0, yaw: 1.57}
  p2: {x: 12.0, y: 1.0, yaw: 1.57}
  p3: {x: 21.0, y: 1.0, yaw: 1.57}
  p4: {x: 28.0, y: 1.0, yaw: 1.57}
  p5: {x: 4.0, y: 18.0, yaw: -1.57}
  p6: {x: 12.0, y: 18.0, yaw: -1.57}
  p7: {x: 21.0, y: 18.0, yaw: -1.57}
  p8: {x: 28.0, y: 18.0, yaw: -1.57}

# Capacities, speeds and footprints are those of the robot sheets published with the paper
# (github.com/geosoliveira/VRP-Instances); a radius is half the footprint's diagonal. The batteries
# are far smaller than the real ones, so that charging shows within a short shift.
robots:
  r1:
    model: Otto 100
    capacity: 100
    speed: 2.0
    radius: 0.46
    start: {x: 4.0, y: 1.0, yaw: 1.57}
    battery: {range: 2000, charge_time: 240, level: 1.00}
  r2:
    model: Omron LD-60
    capacity: 60
    speed: 1.8
    radius: 0.43
    start: {x: 12.0, y: 1.0, yaw: 1.57}
    battery: {range: 2000, charge_time: 240, level: 0.90}
  r3:
    model: MiR250
    capacity: 250
    speed: 2.0
    radius: 0.49
    start: {x: 21.0, y: 1.0, yaw: 1.57}
    battery: {range: 2000, charge_time: 240, level: 0.80}
  r4:
    model: Fetch RollerTop
    capacity: 80
    speed: 1.5
    radius: 0.37
    start: {x: 28.0, y: 1.0, yaw: 1.57}
    battery: {range: 2000, charge_time: 240, level: 0.95}
  r5:
    model: MiR100
    capacity: 100
    speed: 1.5
    radius: 0.53
    start: {x: 4.0, y: 18.0, yaw: -1.57}
    battery: {range: 2000, charge_time: 240, level: 0.85}
  r6:
    model: Caja Cart
    capacity: 55
    speed: 2.0
    radius: 0.47
    start: {x: 12.0, y: 18.0, yaw: -1.57}
    battery: {range: 2000, charge_time: 240, level: 0.70}
  r7:
    model: Omron LD-90
    capacity: 90
    speed: 1.35
    radius: 0.43
    start: {x: 21.0, y: 18.0, yaw: -1.57}
    battery: {range: 2000, charge_time: 240, level: 1.00}
  r8:
    model: Fetch HMIShelf
    capacity: 78
    speed: 1.5
    radius: 0.29
    start: {x: 28.0, y: 18.0, yaw: -1.57}
    battery: {range: 2000, charge_time: 240, level: 0.60}

# On the racks' faces. A robot stands at the nearest place where it fits, and turns to the shelf.
locations:
  A-01: {x: 7.5, y: 3.2, yaw: 1.57}
  A-02: {x: 9.5, y: 3.2, yaw: 1.57}
  A-03: {x: 11.5, y: 3.2, yaw: 1.57}
  A-04: {x: 13.5, y: 3.2, yaw: 1.57}
  A-05: {x: 7.5, y: 4.4, yaw: -1.57}
  A-06: {x: 9.5, y: 4.4, yaw: -1.57}
  A-07: {x: 11.5, y: 4.4, yaw: -1.57}
  A-08: {x: 13.5, y: 4.4, yaw: -1.57}
  B-01: {x: 19.5, y: 3.2, yaw: 1.57}
  B-02: {x: 21.5, y: 3.2, yaw: 1.57}
  B-03: {x: 23.5, y: 3.2, yaw: 1.57}
  B-04: {x: 25.5, y: 3.2, yaw: 1.57}
  B-05: {x: 19.5, y: 4.4, yaw: -1.57}
  B-06: {x: 21.5, y: 4.4, yaw: -1.57}
  B-07: {x: 23.5, y: 4.4, yaw: -1.57}
  B-08: {x: 25.5, y: 4.4, yaw: -1.57}
  C-01: {x: 7.5, y: 7, yaw: 1.57}
  C-02: {x: 9.5, y: 7, yaw: 1.57}
  C-03: {x: 11.5, y: 7, yaw: 1.57}
  C-04: {x: 13.5, y: 7, yaw: 1.57}
  C-05: {x: 7.5, y: 8.2, yaw: -1.57}
  C-06: {x: 9.5, y: 8.2, yaw: -1.57}
  C-07: {x: 11.5, y: 8.2, yaw: -1.57}
  C-08: {x: 13.5, y: 8.2, yaw: -1.57}
  D-01: {x: 19.5, y: 7, yaw: 1.57}
  D-02: {x: 21.5, y: 7, yaw: 1.57}
  D-03: {x: 23.5, y: 7, yaw: 1.57}
  D-04: {x: 25.5, y: 7, yaw: 1.57}
  D-05: {x: 19.5, y: 8.2, yaw: -1.57}
  D-06: {x: 21.5, y: 8.2, yaw: -1.57}
  D-07: {x: 23.5, y: 8.2, yaw: -1.57}
  D-08: {x: 25.5, y: 8.2, yaw: -1.57}
  E-01: {x: 7.5, y: 10.8, yaw: 1.57}
  E-02: {x: 9.5, y: 10.8, yaw: 1.57}
  E-03: {x: 11.5, y: 10.8, yaw: 1.57}
  E-04: {x: 13.5, y: 10.8, yaw: 1.57}
  E-05: {x: 7.5, y: 12, yaw: -1.57}
  E-06: {x: 9.5, y: 12, yaw: -1.57}
  E-07: {x: 11.5, y: 12, yaw: -1.57}
  E-08: {x: 13.5, y: 12, yaw: -1.57}
  F-01: {x: 19.5, y: 10.8, yaw: 1.57}
  F-02: {x: 21.5, y: 10.8, yaw: 1.57}
  F-03: {x: 23.5, y: 10.8, yaw: 1.57}
  F-04: {x: 25.5, y: 10.8, yaw: 1.57}
  F-05: {x: 19.5, y: 12, yaw: -1.57}
  F-06: {x: 21.5, y: 12, yaw: -1.57}
  F-07: {x: 23.5, y: 12, yaw: -1.57}
  F-08: {x: 25.5, y: 12, yaw: -1.57}
  G-01: {x: 7.5, y: 14.6, yaw: 1.57}
  G-02: {x: 9.5, y: 14.6, yaw: 1.57}
  G-03: {x: 11.5, y: 14.6, yaw: 1.57}
  G-04: {x: 13.5, y: 14.6, yaw: 1.57}
  G-05: {x: 7.5, y: 15.8, yaw: -1.57}
  G-06: {x: 9.5, y: 15.8, yaw: -1.57}
  G-07: {x: 11.5, y: 15.8, yaw: -1.57}
  G-08: {x: 13.5, y: 15.8, yaw: -1.57}
  H-01: {x: 19.5, y: 14.6, yaw: 1.57}
  H-02: {x: 21.5, y: 14.6, yaw: 1.57}
  H-03: {x: 23.5, y: 14.6, yaw: 1.57}
  H-04: {x: 25.5, y: 14.6, yaw: 1.57}
  H-05: {x: 19.5, y: 15.8, yaw: -1.57}
  H-06: {x: 21.5, y: 15.8, yaw: -1.57}
  H-07: {x: 23.5, y: 15.8, yaw: -1.57}
  H-08: {x: 25.5, y: 15.8, yaw: -1.57}
