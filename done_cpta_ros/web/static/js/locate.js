// Telling the allocator where a robot is.

import { send } from "./api.js";
import { closed, toast } from "./dialogs.js";
import { byId, fill } from "./dom.js";

const DEGREES = 180 / Math.PI;

// `point` is where the operator has dragged the robot, if anywhere.
export async function locateRobot({ name, pose }, point = pose) {
  const dialog = byId("locate");
  const { x, y, heading } = dialog.querySelector("form").elements;
  fill(dialog, { title: `Where is ${name}?` });
  x.value = point?.x.toFixed(2) ?? "";
  y.value = point?.y.toFixed(2) ?? "";
  heading.value = Math.round((pose?.yaw ?? 0) * DEGREES);
  dialog.returnValue = "";
  dialog.showModal();
  await closed(dialog);
  if (dialog.returnValue !== "yes") return;
  const body = { robot: name, x: x.valueAsNumber, y: y.valueAsNumber, yaw: heading.valueAsNumber / DEGREES };
  try {
    await send("POST", "api/locate", body);
    toast(`Located ${name}`);
  } catch (error) {
    toast(error.message, "bad");
  }
}
