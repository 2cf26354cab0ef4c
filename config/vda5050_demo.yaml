# Three VDA 5050 vehicles, one of each version, and a ROS robot, on lanes among the demo's racks.
name: vda5050_demo
travel: aisle_map.yaml
lanes: auto
pick_time: 1.0

stations:
  dock_a: {x: 1.2, y: 6.5, yaw: 3.14, unload_time: 1.0, docks: 1}
  dock_b: {x: 1.2, y: 12.5, yaw: 3.14, unload_time: 1.0, docks: 1}

chargers:
  charger_1: {x: 16.5, y: 1.0}

robots:
  agv1:
    capacity: 500
    speed: 2.0
    slots: 1
    start: {x: 4.0, y: 1.0}
    vda5050:
      manufacturer: acme
      serial: "017"
      version: 2.0.0
      map: floor
      pick: &pallet {stationType: floor, loadType: EPAL}
      drop: *pallet
  agv2:
    capacity: 500
    speed: 2.0
    start: {x: 12.0, y: 1.0}
    battery: {range: 400, charge_time: 30, level: 0.3}
    vda5050: {manufacturer: acme, serial: "018", version: 2.1.0, map: floor}
  agv3:
    capacity: 500
    speed: 2.0
    start: {x: 4.0, y: 18.0}
    vda5050:
      manufacturer: acme
      serial: "019"
      version: 3.0.0
      map: floor
      pick: {stationName: $place, loadId: $order}
      drop: {stationName: $place}
  r1: {capacity: 100, speed: 2.0, start: {x: 12.0, y: 18.0}}

locations:
  A-01: {x: 7.5, y: 3.2, yaw: 1.57}
  A-03: {x: 11.5, y: 3.2, yaw: 1.57}
  A-05: {x: 7.5, y: 4.4, yaw: -1.57}
  A-07: {x: 11.5, y: 4.4, yaw: -1.57}
  C-01: {x: 7.5, y: 7, yaw: 1.57}
  C-03: {x: 11.5, y: 7, yaw: 1.57}
  C-05: {x: 7.5, y: 8.2, yaw: -1.57}
  C-07: {x: 11.5, y: 8.2, yaw: -1.57}
  E-01: {x: 7.5, y: 10.8, yaw: 1.57}
  E-03: {x: 11.5, y: 10.8, yaw: 1.57}
  E-05: {x: 7.5, y: 12, yaw: -1.57}
  E-07: {x: 11.5, y: 12, yaw: -1.57}
  G-01: {x: 7.5, y: 14.6, yaw: 1.57}
  G-03: {x: 11.5, y: 14.6, yaw: 1.57}
  G-05: {x: 7.5, y: 15.8, yaw: -1.57}
  G-07: {x: 11.5, y: 15.8, yaw: -1.57}
