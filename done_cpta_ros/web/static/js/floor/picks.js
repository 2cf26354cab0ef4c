// Picks that are still on their shelves, and those of the selected order and of the draft.

import { floorColour, robotColour } from "../colours.js";
import { isSelected, state } from "../store.js";
import { circle, clamp, fill, font, stroke } from "./pen.js";

// Each has the robot whose colour it takes: its dominant one, or the one it is released to.
export function waitingPicks() {
  const { x = [], y, dominant, robots } = state.domains ?? {};
  const dominants = new Map(x.map((_, n) => [`${x[n]},${y[n]}`, robots[dominant[n]] ?? ""]));
  const waiting = [];
  for (const order of state.orders.values()) {
    for (const pick of order.picks) {
      if (pick.state !== "open" && pick.state !== "released") continue;
      const key = `${Math.fround(pick.position.x)},${Math.fround(pick.position.y)}`; // as float32
      const dominator = pick.state === "open" ? dominants.get(key) : undefined;
      waiting.push({ ...pick.position, pick, order, dominator, robot: dominator ?? pick.robot });
    }
  }
  return waiting;
}

export function drawPicks(pen, camera, picks, emphasis) {
  const radius = clamp(0.19 * camera.scale, 1.8, 6);
  for (const entry of picks) {
    if (!camera.sees(entry, radius)) continue;
    const [x, y] = [camera.screenX(entry.x), camera.screenY(entry.y)];
    const colour = robotColour(entry.robot);
    pen.globalAlpha = isSelected("order", entry.order.id) ? 1 : Math.min(emphasis(entry.robot), 1);
    circle(pen, x, y, radius);
    if (entry.pick.state === "released") {
      fill(pen, floorColour("ground"));
      stroke(pen, colour, 0.6 * radius);
    } else {
      fill(pen, colour);
    }
  }
  pen.globalAlpha = 1;
}

export function selectedPicks() {
  const order = state.selection?.kind === "order" && state.orders.get(state.selection.name);
  return order ? order.picks.map((pick) => pick.position) : [];
}

export function drawMarks(pen, camera) {
  for (const { x, y } of selectedPicks()) {
    circle(pen, camera.screenX(x), camera.screenY(y), 11);
    stroke(pen, floorColour("ink"), 2);
  }
  state.draft.forEach((point, index) => {
    if (!point) return;
    const [x, y] = [camera.screenX(point.x), camera.screenY(point.y)];
    circle(pen, x, y, 10);
    fill(pen, floorColour("accent"));
    stroke(pen, floorColour("ground"), 2);
    pen.font = font(700, 11);
    pen.fillStyle = floorColour("ground");
    pen.fillText(index + 1, x, y + 0.5);
  });
}
