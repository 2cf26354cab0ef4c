# The floor of aisle_demo.yaml, in Nav2's format: 33 m by 19 m, with eight racks.
image: aisle_map.png
mode: trinary
resolution: 0.05
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
