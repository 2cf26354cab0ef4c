// The row of key figures, each with a trace of its last two minutes.

import { byId, fill, fromTemplate, setTone, slot } from "./dom.js";
import { count, duration, inTrouble, number, phrases } from "./format.js";
import { state, watch } from "./store.js";

const SAMPLE_MS = 1000;
const SAMPLES = 120;

// Each gives the number to trace, its text, a note and the note's tone.
const FIGURES = {
  "Orders an hour": (fleet) => [
    fleet.orders_per_hour,
    number(Math.round(fleet.orders_per_hour)),
    phrases(`${number(fleet.delivered)} delivered`, fleet.failed && `${fleet.failed} failed`),
  ],
  "Mean wait": (fleet) => [
    fleet.mean_wait,
    fleet.mean_wait ? duration(fleet.mean_wait) : "–",
    fleet.mean_wait ? `95% within ${duration(fleet.p95_wait)}` : "no deliveries yet",
  ],
  "Open orders": (fleet) => [
    fleet.open_orders,
    number(fleet.open_orders),
    count(fleet.open_picks, "open pick"),
  ],
  "Robots working": ({ robots }) => {
    const working = robots.filter((robot) => robot.state === "working").length;
    const idle = robots.filter((robot) => robot.state === "idle").length;
    const trouble = robots.filter(inTrouble).length;
    const note = trouble ? `${trouble} in trouble` : `${idle} idle`;
    return [working, `${working} of ${robots.length}`, note, trouble ? "bad" : ""];
  },
  "Planning time": ({ planning_seconds: seconds, plans }) => [
    seconds,
    plans ? `${number(seconds < 0.01 ? seconds * 1000 : Math.round(seconds * 1000))} ms` : "–",
    count(plans, "plan"),
  ],
};

export function setUpFigures() {
  for (const [label, read] of Object.entries(FIGURES)) {
    const node = byId("figures").appendChild(fromTemplate("figure"));
    const history = [];
    fill(node, { label });
    const show = () => {
      const [sample, value, note, tone] = read(state.fleet);
      fill(node, { value, note });
      setTone(slot(node, "note"), tone);
      if (history.push(sample) > SAMPLES) history.shift();
      node.querySelector("polyline").setAttribute("points", trace(history));
    };
    watch(["fleet"], show, SAMPLE_MS);
  }
}

function trace(history) {
  const top = Math.max(...history) || 1;
  const step = 100 / Math.max(history.length - 1, 1);
  return history.map((sample, index) => `${index * step},${30 - (30 * sample) / top}`).join(" ");
}
