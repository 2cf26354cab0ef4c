// The list of robots.

import { robotColour } from "../colours.js";
import { pauseRobot, recallStops, resolveStranded } from "../commands.js";
import { fill, setTone, slot } from "../dom.js";
import { TONES, count, inTrouble, kilograms, number, percent, sentence, stateName } from "../format.js";
import { locateRobot } from "../locate.js";
import { state } from "../store.js";
import { liveList } from "./list.js";

const byName = new Intl.Collator("en", { numeric: true }).compare;

export function setUpRobots() {
  liveList({
    kind: "robot",
    items: (query) =>
      (state.fleet?.robots ?? [])
        .filter((robot) => `${robot.name} ${stateName(robot.state)}`.toLowerCase().includes(query))
        .sort((a, b) => inTrouble(b) - inTrouble(a) || byName(a.name, b.name)),
    keyOf: (robot) => robot.name,
    show,
    empty: () => "No robots yet.",
    actions: {
      pause: (robot) => pauseRobot(robot.name, !robot.paused),
      locate: (robot) => locateRobot(robot),
      recall: (robot) => recallStops(robot.name),
      repick: (robot) => resolveStranded({ robot: robot.name }, "repick"),
      writeOff: (robot) => resolveStranded({ robot: robot.name }, "write_off"),
    },
  });
}

function show(row, robot, selected) {
  const holdsGoods = robot.load > 0 && (robot.paused || ["offline", "no_pose"].includes(robot.state));
  fill(row, {
    name: robot.name,
    state: stateName(robot.state),
    pause: robot.paused ? "Resume" : "Pause",
    load: `${number(robot.load)} of ${kilograms(robot.max_load)}`,
    battery: robot.battery !== null && percent(robot.battery),
    stops: count(robot.stops, "stop"),
    reason: sentence(robot.reason),
    locate: (selected || inTrouble(robot)) && "Locate",
    recall: robot.stops > 0 && (robot.paused || robot.state === "stalled") && "Take back stops",
    repick: holdsGoods && "Pick again",
    writeOff: holdsGoods && "Write off",
  });
  setTone(slot(row, "state"), TONES[robot.state]);
  const [load, battery] = row.querySelectorAll(".bar");
  row.style.setProperty("--robot", robotColour(robot.name));
  load.style.setProperty("--full", percent(robot.load / robot.max_load || 0));
  battery.style.setProperty("--full", percent(robot.battery));
  setTone(battery, robot.state === "low_battery" ? "bad" : "good");
}
