// Stations with their berths, chargers, parking places and locations.

import { floorColour } from "../colours.js";
import { isSelected, state } from "../store.js";
import { clamp, fill, label, line, stroke } from "./pen.js";

// Outlines in a square from -1 to 1.
const SIGNS = {
  open: new Path2D("M0-.55V.15M-.3-.12 0 .18.3-.12M-.52.2v.32H.52V.2"),
  closed: new Path2D("M-.4-.4.4.4M.4-.4-.4.4"),
  charger: new Path2D("M.15-.58-.3.06H.3L-.15.58"),
  parking: new Path2D("M-.25.5v-1h.3a.3.3 0 0 1 0 .6h-.3"),
};

const NAMED_FROM = 44; // pixels a metre, from which locations show their names

export const stations = () => state.fleet?.stations ?? state.site.stations;

export function drawPlaces(pen, camera) {
  const half = clamp(0.6 * camera.scale, 8, 20);
  const tile = ({ position }, sign, size, face, ink) => {
    pen.save();
    pen.translate(camera.screenX(position.x), camera.screenY(position.y));
    pen.scale(size, size);
    pen.beginPath();
    pen.roundRect(-1, -1, 2, 2, 0.35);
    fill(pen, floorColour(face));
    if (face === "ground") stroke(pen, floorColour(ink), 1 / size);
    pen.strokeStyle = floorColour(ink);
    pen.lineWidth = 0.16;
    pen.lineCap = "round";
    pen.stroke(SIGNS[sign]);
    pen.restore();
  };
  for (const place of state.site.parking) tile(place, "parking", 0.7 * half, "ground", "solid");
  for (const place of state.site.chargers) tile(place, "charger", 0.75 * half, "ground", "good");
  const berths = new Map(state.site.stations.map((station) => [station.name, station.berths]));
  for (const station of stations()) {
    const closed = station.open === false;
    const face = closed ? "bad" : isSelected("station", station.name) ? "accent" : "ink";
    const docks = berths.get(station.name)?.length ? berths.get(station.name) : [station.position];
    line(pen, camera, docks.map(({ x, y }) => [x, y]));
    stroke(pen, floorColour(face), 2);
    for (const position of docks) tile({ position }, closed ? "closed" : "open", half, face, "ground");
    const { x, y } = docks.reduce((lowest, dock) => (dock.y < lowest.y ? dock : lowest));
    const text = closed ? `${station.name} (closed)` : station.name;
    label(pen, text, camera.screenX(x), camera.screenY(y) + half + 10, floorColour(face));
  }
}

// A small square for each, filled if only robots with certain tags may serve it.
export function drawLocations(pen, camera) {
  const half = clamp(0.09 * camera.scale, 1, 4);
  for (const { name, position, needs } of state.site.locations) {
    if (!camera.sees(position, 40)) continue;
    const [x, y, size] = [camera.screenX(position.x), camera.screenY(position.y), needs.length ? half + 1.5 : half];
    const colour = floorColour(needs.length ? "ink" : "muted");
    pen.beginPath();
    pen.rect(x - size, y - size, 2 * size, 2 * size);
    pen.globalAlpha = needs.length ? 1 : 0.5;
    if (needs.length) fill(pen, colour);
    else stroke(pen, colour, 1);
    pen.globalAlpha = 1;
    if (camera.scale < NAMED_FROM) continue;
    label(pen, name, x, y + 14, colour);
    label(pen, needs.join(", "), x, y + 26, floorColour("accent"));
  }
}
