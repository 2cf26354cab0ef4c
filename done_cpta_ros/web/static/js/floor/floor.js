// The floor plan: ties the store, the camera and the operator's gestures to the painter.

import { byId } from "../dom.js";
import { locateRobot } from "../locate.js";
import { closeFloor } from "../panels/traffic.js";
import { state, toggleSelection, update, watch } from "../store.js";
import { areas, lostPlaces, pairs } from "../traffic.js";
import { aisleAt, rectangle } from "./aisle.js";
import { Camera, boundsOf } from "./camera.js";
import { ZOOM_STEP, listenForGestures } from "./gestures.js";
import { Motion } from "./motion.js";
import { Painter } from "./painter.js";
import { selectedPicks, waitingPicks } from "./picks.js";
import { stations } from "./places.js";
import { showTooltip, targetAt } from "./pointing.js";
import { siteTerrain } from "./terrain.js";

const PADDING = 3; // metres round a site that has no map

export const camera = new Camera();
const motion = new Motion();
const painter = new Painter(camera, motion);
let fitted = true; // until the operator moves it, the view keeps everything in sight

export function setUpFloor(addPick) {
  const pointedAt = (left, top) =>
    state.site && targetAt(camera, left, top, painter.shown(performance.now()), painter.picks);
  listenForGestures(byId("moving"), camera, {
    moved,
    fit,
    hover(left, top) {
      if (state.closing) update({ closing: aisleAt(camera.toWorld(left, top)) });
      else showTooltip(camera, pointedAt(left, top), left, top);
    },
    leave: () => showTooltip(camera, null),
    grab(left, top) {
      if (state.closing) return closingDrag(camera.toWorld(left, top));
      const target = pointedAt(left, top);
      return target?.kind === "robot" && robotDrag(target.name);
    },
    click(left, top) {
      const [point, target] = [camera.toWorld(left, top), pointedAt(left, top)];
      if (state.closing) closeFloor(aisleAt(point));
      else if (target?.kind === "location") addPick(target.position, target.name);
      else if (target && byId("draft").hidden) toggleSelection(target.kind, target.name);
      else addPick(point);
    },
  });
  setUpButtons();
  followStore();
  new ResizeObserver(([{ contentRect }]) => {
    Object.assign(camera, { width: contentRect.width, height: contentRect.height });
    refit();
  }).observe(byId("floor"));
}

function robotDrag(name) {
  return {
    move: (left, top) => showTooltip(camera, { lines: [`${name} is here`] }, left, top),
    drop(left, top) {
      showTooltip(camera, null);
      const robot = state.fleet.robots.find((one) => one.name === name);
      if (robot) locateRobot(robot, camera.toWorld(left, top));
    },
  };
}

function closingDrag(corner) {
  return {
    move: (left, top) => update({ closing: rectangle(corner, camera.toWorld(left, top)) }),
    drop: (left, top) => closeFloor(rectangle(corner, camera.toWorld(left, top))),
  };
}

function setUpButtons() {
  for (const [id, factor] of [["zoom-in", ZOOM_STEP], ["zoom-out", 1 / ZOOM_STEP]]) {
    byId(id).addEventListener("click", () => {
      camera.zoom(factor);
      moved();
    });
  }
  byId("zoom-fit").addEventListener("click", fit);
  for (const button of byId("layers").children) {
    button.addEventListener("click", () => {
      const { layer } = button.dataset;
      update({ layers: { ...state.layers, [layer]: !state.layers[layer] } });
      button.setAttribute("aria-pressed", state.layers[layer]);
    });
  }
}

function followStore() {
  let drawnFleet = "";
  watch(["fleet"], () => {
    const { robots, stations } = state.fleet;
    motion.report(robots, performance.now());
    painter.repaintRobots();
    const fleet = [robots.length, ...stations.map((station) => station.open)].join();
    if (fleet !== drawnFleet) painter.repaintAll();
    drawnFleet = fleet;
  });
  const showPlan = () => {
    painter.picks = waitingPicks();
    if (fitted && state.site && !contents().every((point) => camera.sees(point))) fit();
    painter.repaintAll();
  };
  watch(["orders", "domains", "routes"], showPlan, 400);
  watch(["dark", "layers", "selection"], () => painter.repaintAll());
  watch(["draft", "closing"], () => painter.repaintRobots());
  let drawnAreas = "";
  watch(["traffic"], () => {
    const before = drawnAreas;
    drawnAreas = JSON.stringify(areas());
    if (drawnAreas === before) painter.repaintRobots();
    else painter.repaintAll();
  });
  watch(["site", "lanes"], () => {
    byId("floor").classList.toggle("has-lanes", Boolean(state.lanes));
    byId("floor").classList.toggle("has-locations", state.site?.locations.length > 0);
    refit();
  });
  watch(["selection"], bringSelectionIntoView);
}

function moved() {
  fitted = false;
  painter.followCamera();
}

function refit() {
  if (fitted) fit();
  else painter.repaintAll();
}

function fit() {
  if (!state.site) return;
  camera.fit(boundsOf(contents(), state.site.map ? 0 : PADDING));
  fitted = true;
  painter.repaintAll();
}

function contents() {
  const { map, stations, locations, chargers, parking, robots } = state.site;
  if (map) return siteTerrain().corners();
  return [
    ...[...stations, ...locations, ...chargers, ...parking].map((place) => place.position),
    ...robots.map((robot) => robot.start),
    ...(state.fleet?.robots ?? []).flatMap((robot) => robot.pose ?? []),
    ...painter.picks,
    ...(state.lanes?.x ?? []).map((x, n) => ({ x, y: state.lanes.y[n] })),
  ];
}

function bringSelectionIntoView() {
  const { kind, name } = state.selection ?? {};
  const named = (items) => items.find((item) => item.name === name);
  const point =
    kind === "robot" ? named(state.fleet.robots)?.pose
    : kind === "station" ? named(stations())?.position
    : kind === "area" ? pairs(named(areas())?.polygon ?? []).map(([x, y]) => ({ x, y }))[0]
    : kind === "place" ? named(lostPlaces())
    : selectedPicks()[0];
  if (!point || camera.sees(point)) return;
  Object.assign(camera, { x: point.x, y: point.y });
  moved();
}
