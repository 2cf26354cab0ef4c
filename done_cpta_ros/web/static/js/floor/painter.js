// Paints the floor on two canvases: robots at every frame, and the rest only when it has changed.

import { floorColour } from "../colours.js";
import { byId, setText } from "../dom.js";
import { state } from "../store.js";
import { pairs, trafficOf } from "../traffic.js";
import { drawGround, drawMap } from "./ground.js";
import { drawHeld, drawLost, drawWaits } from "./holds.js";
import { drawAreas, drawLanes, outline } from "./lanes.js";
import { drawMarks, drawPicks } from "./picks.js";
import { drawLocations, drawPlaces } from "./places.js";
import { drawRobots } from "./robots.js";
import { drawFirstLeg, drawLaterLegs } from "./routes.js";
import { drawZones } from "./zones.js";

// A pan or zoom shifts the still canvas as it is. That is painted again once the view rests, and
// now and then on the way.
const REST_MS = 100;
const MOVING_GAP_MS = 500;

export class Painter {
  picks = [];
  #camera;
  #motion;
  #frame = null;
  #movedAt = -Infinity;
  #stillIsStale = true;
  #stillView = { time: -Infinity }; // when and from where the still canvas was painted

  constructor(camera, motion) {
    this.#camera = camera;
    this.#motion = motion;
  }

  repaintRobots() {
    this.#frame ??= requestAnimationFrame(() => this.#paint(performance.now()));
  }

  repaintAll() {
    this.#stillIsStale = true;
    this.repaintRobots();
  }

  followCamera() {
    this.#movedAt = performance.now();
    this.repaintAll();
  }

  // The robots on the floor, each with the pose at which it is drawn.
  shown(now) {
    return this.#motion.at(now).filter(({ robot }) => trafficOf(robot.name)?.state !== "off_floor");
  }

  #paint(now) {
    this.#frame = null;
    if (!state.site) return;
    const due = now - this.#movedAt >= REST_MS || now - this.#stillView.time >= MOVING_GAP_MS;
    if (this.#stillIsStale && due) this.#paintStill(now);
    this.#moveStill();

    const camera = this.#camera;
    const pen = freshPen(byId("moving"), camera);
    const shown = this.shown(now);
    if (state.layers.lost || state.selection?.kind === "place") drawLost(pen, camera);
    if (state.layers.held) drawHeld(pen, camera, shown, emphasis);
    for (const { robot, pose } of shown) drawFirstLeg(pen, camera, robot.name, pose, emphasis);
    if (state.layers.held) drawWaits(pen, camera, shown);
    drawRobots(pen, camera, shown);
    if (state.closing) outline(pen, camera, pairs(state.closing), floorColour("bad"), 2, 0.25);
    drawMarks(pen, camera);
    if (this.#stillIsStale || this.#motion.isMoving(now)) this.repaintRobots();
  }

  #paintStill(time) {
    const camera = this.#camera;
    const pen = freshPen(byId("still"), camera);
    drawGround(pen, camera);
    if (state.layers.zones) drawZones(pen, camera, emphasis);
    drawMap(pen, camera);
    if (state.layers.lanes) drawLanes(pen, camera);
    if (state.layers.locations) drawLocations(pen, camera);
    drawAreas(pen, camera);
    drawLaterLegs(pen, camera, emphasis);
    if (state.layers.picks) drawPicks(pen, camera, this.picks, emphasis);
    drawPlaces(pen, camera);
    this.#stillIsStale = false;
    this.#stillView = { time, corner: camera.toWorld(0, 0), scale: camera.scale };

    const metres = camera.roundLength(60);
    setText(byId("scale"), `${Number(metres.toPrecision(1))} m`);
    byId("scale").style.width = `${metres * camera.scale}px`;
  }

  #moveStill() {
    const camera = this.#camera;
    const { corner, scale } = this.#stillView;
    const shift = [camera.screenX(corner.x), camera.screenY(corner.y)].map((at) => `${at.toFixed(2)}px`);
    byId("still").style.transform = `translate(${shift}) scale(${camera.scale / scale})`;
  }
}

// How strongly to draw what belongs to a robot: a selection makes all else fade.
function emphasis(robot) {
  const { selection } = state;
  if (selection?.kind !== "robot") return 1;
  return selection.name === robot ? 1.7 : 0.25;
}

function freshPen(canvas, camera) {
  const [width, height] = [camera.width, camera.height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d", { alpha: canvas.id !== "still" });
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, camera.width, camera.height);
  return Object.assign(pen, { lineJoin: "round", textAlign: "center", textBaseline: "middle" });
}
