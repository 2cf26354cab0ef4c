"""The routes for the site's places and its map."""

from __future__ import annotations

import io
from collections.abc import Mapping

import numpy as np
from aiohttp import web
from PIL import Image

from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import Site
from done_cpta_ros.web.allocator import Json
from done_cpta_ros.web.refusal import Refusal

FREE, UNKNOWN, OCCUPIED = 254, 205, 0  # the greys of Nav2's map saver


class SiteApi:
    """Answers from the site file, so also while the allocator is gone."""

    def __init__(self, site: Site) -> None:
        self.use(site)

    def use(self, site: Site) -> None:
        self._site = _site_json(site)
        self._picture = _map_png(site.floor) if site.floor else None

    def routes(self) -> list[web.RouteDef]:
        return [web.get("/api/site", self.show), web.get("/api/map.png", self.picture)]

    async def show(self, _: web.Request) -> web.Response:
        return web.json_response(self._site)

    async def picture(self, _: web.Request) -> web.Response:
        if self._picture is None:
            raise Refusal(404, "this site has no map")
        return web.Response(body=self._picture, content_type="image/png")


def _site_json(site: Site) -> Json:
    return {
        "name": site.name,
        "frame": site.frame,
        "map": _map_json(site.floor) if site.floor else None,
        "stations": [
            {**_place(name, station.pose), "berths": list(map(_point, station.berths))}
            for name, station in site.stations.items()
        ],
        "locations": [
            {**_place(name, pose), "needs": sorted(site.needs.get(name, ()))}
            for name, pose in site.locations.items()
        ],
        "chargers": _places(site.chargers),
        "parking": _places(site.parking),
        "robots": [
            {
                "name": name,
                "model": spec.model,
                "radius": spec.radius,
                "tags": sorted(spec.tags),
                "start": spec.start._asdict(),
            }
            for name, spec in site.robots.items()
        ],
    }


def _places(poses: Mapping[str, Pose]) -> list[Json]:
    return [_place(name, pose) for name, pose in poses.items()]


def _place(name: str, pose: Pose) -> Json:
    return {"name": name, "position": _point(pose)}


def _point(pose: Pose) -> Json:
    return {"x": pose.x, "y": pose.y}


def _map_json(floor: OccupancyMap) -> Json:
    height, width = floor.free.shape
    origin = Pose(*floor.origin)._asdict()
    return {"width": width, "height": height, "resolution": floor.resolution, "origin": origin}


def _map_png(floor: OccupancyMap) -> bytes:
    greys = np.full(floor.free.shape, UNKNOWN, np.uint8)
    greys[floor.free] = FREE
    greys[floor.occupied] = OCCUPIED
    file = io.BytesIO()
    Image.fromarray(greys[::-1]).save(file, "PNG")
    return file.getvalue()
