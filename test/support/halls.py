"""Small sites with lanes, as files."""

import json

import numpy as np
import yaml
from PIL import Image

from done_cpta_ros.formats.site import load_site
from support.floors import room_with


def pose(x, y, yaw=0.0):
    return {"x": float(x), "y": float(y), "yaw": yaw}


def robot(x, y, radius=0.3, speed=1.5, **more):
    return {"capacity": 30, "speed": speed, "radius": radius, "start": pose(x, y), **more}


def write_hall(folder, width, height, boxes=(), **keys):
    """A room with obstacles, and lanes from its map. Returns the site file."""
    free = room_with(width, height, boxes).free
    Image.fromarray(np.flipud(free).astype(np.uint8) * 255).save(folder / "map.png")
    (folder / "map.yaml").write_text(
        "image: map.png\nresolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\n"
        "occupied_thresh: 0.65\nfree_thresh: 0.196\n"
    )
    return _write(folder, {"travel": "map.yaml", "lanes": "auto", **keys})


def write_lanes(folder, two_way=(), one_way=(), **keys):
    """Lanes through the given corners, and no map. A way may end in its speed limit."""
    numbers, features = {}, []
    for way in (*one_way, *two_way, *([*way[::-1]] for way in two_way)):
        corners = [corner for corner in way if isinstance(corner, tuple)]
        limits = [{"abs_speed_limit": value} for value in way if not isinstance(value, tuple)]
        ids = [numbers.setdefault(corner, len(numbers)) for corner in corners]
        for k in range(len(ids) - 1):
            own = {"startid": ids[k], "endid": ids[k + 1], "metadata": (*limits, {})[0]}
            features.append(_feature("LineString", corners[k : k + 2], 1000 + len(features), own))
    features += [_feature("Point", corner, number, {}) for corner, number in numbers.items()]
    graph = {"type": "FeatureCollection", "features": features}
    (folder / "lanes.geojson").write_text(json.dumps(graph))
    return _write(folder, {"lanes": "lanes.geojson", **keys})


def hall(*arguments, **keys):
    return load_site(write_hall(*arguments, **keys))


def lanes(*arguments, **keys):
    return load_site(write_lanes(*arguments, **keys))


def _feature(kind, coordinates, number, properties):
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": {"id": number, **properties},
    }


def _write(folder, site):
    path = folder / "site.yaml"
    path.write_text(
        yaml.safe_dump({k: v for k, v in site.items() if v is not None}, sort_keys=False)
    )
    return path
