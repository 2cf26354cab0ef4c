// What an operator can tell the allocator, with a question before anything that cannot be undone.

import { addressOf, send } from "./api.js";
import { ask, toast } from "./dialogs.js";

async function command(done, method, path, body) {
  try {
    const { reason } = await send(method, path, body);
    toast(reason ? `${done}: ${reason}` : done);
  } catch (error) {
    toast(error.message, "bad");
  }
}

export async function cancelOrder(id) {
  const question = {
    title: `Cancel order ${id}?`,
    text: "Goods that have not been picked stay on their shelves. Goods on board still reach a station.",
    yes: "Cancel the order",
  };
  if (await ask(question)) await command(`Cancelled ${id}`, "DELETE", addressOf("orders", "id", id));
}

export function pauseRobot(name, paused) {
  const done = `${paused ? "Paused" : "Resumed"} ${name}`;
  return command(done, "PATCH", addressOf("robots", "name", name), { paused });
}

export async function recallStops(name) {
  const question = {
    title: `Take back the stops of ${name}?`,
    text: "Its released picks go to other robots. Do this for a robot that will not finish them.",
    yes: "Take them back",
  };
  if (!(await ask(question))) return;
  const body = { paused: true, recall: true };
  await command(`Took back the stops of ${name}`, "PATCH", addressOf("robots", "name", name), body);
}

export async function removeRobot(name) {
  const question = {
    title: `Remove ${name}?`,
    text: "The allocator forgets it. If it goes on publishing its capacity, it joins again.",
    yes: "Remove it",
  };
  if (await ask(question)) await command(`Removed ${name}`, "DELETE", addressOf("robots", "name", name));
}

export const reloadSite = () => command("Reloaded the site", "POST", "api/reload");

export function setStation(name, open) {
  const done = `${open ? "Opened" : "Closed"} ${name}`;
  return command(done, "PATCH", addressOf("stations", "name", name), { open });
}

export function setArea(name, open, polygon) {
  const done = `${open ? "Reopened" : "Closed"} ${name}`;
  return command(done, "PATCH", addressOf("areas", "name", name), { open, polygon });
}

export async function takeOffFloor(robot) {
  const question = {
    title: `Is ${robot} off the floor?`,
    text: "Other robots will drive where it stood, so say this only once it has been carried away. It is paused and loses its stops.",
    yes: "It is off the floor",
  };
  if (await ask(question)) await command(`Freed the floor of ${robot}`, "POST", "api/off-floor", { robot });
}

const REMEDIES = {
  repick: {
    text: "Other robots fetch the same goods from their shelves.",
    yes: "Pick again",
    done: "The goods will be picked again",
  },
  write_off: {
    text: "The goods are recorded as lost, and their orders are not delivered in full.",
    yes: "Write off",
    done: "The goods are written off",
  },
};

// `whose` is { robot } or { order }.
export async function resolveStranded(whose, action) {
  const { text, yes, done } = REMEDIES[action];
  const goods = whose.robot ? `on ${whose.robot}` : `stranded for order ${whose.order}`;
  if (await ask({ title: `${yes}: the goods ${goods}?`, text, yes })) {
    await command(done, "POST", "api/stranded", { ...whose, action });
  }
}
