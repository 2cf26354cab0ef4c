// The colours that are drawn rather than styled: each robot's, and the floor's.

import { state } from "./store.js";

// Pairs for the light and the dark theme. A larger fleet uses them again.
const ROBOTS = [
  ["#2f6fed", "#6b9dff"],
  ["#e8710a", "#ffa04d"],
  ["#0f9d6b", "#3fd39b"],
  ["#9347e0", "#bb8bff"],
  ["#dd3d8c", "#ff7db8"],
  ["#0795b5", "#45cdea"],
  ["#b58d00", "#e8c940"],
  ["#5f9416", "#a2d454"],
  ["#4a48b8", "#9a99f0"],
  ["#9c5a35", "#d59d7c"],
  ["#b52fb8", "#e87bea"],
  ["#22706e", "#6fb8b2"],
];
const NOBODY = ["#8590a3", "#7c889c"];
const FLOOR = {
  outside: ["#eef1f6", "#1e2633"],
  ground: ["#ffffff", "#111720"],
  grid: ["#edf0f5", "#1a222e"],
  solid: ["#bcc5d3", "#3b475b"],
  ink: ["#182030", "#e7ebf2"],
  muted: ["#5a6578", "#98a4b8"],
  accent: ["#2f5fe0", "#8badff"],
  good: ["#10703f", "#58d294"],
  warning: ["#d98a00", "#f3bb58"],
  bad: ["#d42a3b", "#ff6b78"],
};

const places = new Map(); // a robot keeps its colour when others join

export const floorColour = (name) => FLOOR[name][Number(state.dark)];

export function robotColour(name) {
  if (!name) return NOBODY[Number(state.dark)];
  if (!places.has(name)) {
    const listed = [...(state.site?.robots ?? []), ...(state.fleet?.robots ?? []), { name }];
    for (const robot of listed) if (!places.has(robot.name)) places.set(robot.name, places.size);
  }
  return ROBOTS[places.get(name) % ROBOTS.length][Number(state.dark)];
}
