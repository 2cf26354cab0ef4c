// The list of robots.

import { robotColour } from "../colours.js";
import { pauseRobot, recallStops, removeRobot, resolveStranded, takeOffFloor } from "../commands.js";
import { fill, setTone, slot } from "../dom.js";
import { listed } from "../floor/robots.js";
import { TONES, count, inTrouble, kilograms, number, percent, sentence, stateName } from "../format.js";
import { locateRobot } from "../locate.js";
import { state } from "../store.js";
import { aboutTraffic, reasonOf, trafficOf } from "../traffic.js";
import { liveList } from "./list.js";

const byName = new Intl.Collator("en", { numeric: true }).compare;

export function setUpRobots() {
  liveList({
    kind: "robot",
    items: (query) =>
      (state.fleet?.robots ?? [])
        .filter((robot) => wordsFor(robot).join(" ").toLowerCase().includes(query))
        .sort((a, b) => inTrouble(b) - inTrouble(a) || byName(a.name, b.name)),
    keyOf: (robot) => robot.name,
    show,
    empty: () => "No robots yet.",
    actions: {
      pause: (robot) => pauseRobot(robot.name, !robot.paused),
      locate: (robot) => locateRobot(robot),
      remove: (robot) => removeRobot(robot.name),
      recall: (robot) => recallStops(robot.name),
      takeOff: (robot) => takeOffFloor(robot.name),
      repick: (robot) => resolveStranded({ robot: robot.name }, "repick"),
      writeOff: (robot) => resolveStranded({ robot: robot.name }, "write_off"),
    },
  });
}

const tagsOf = (robot) => listed(robot.name)?.tags ?? [];

const wordsFor = (robot) => [robot.name, stateName(robot.state), aboutTraffic(robot.name), ...tagsOf(robot)];

const hasJoined = ({ name }) => !state.site?.robots.some((listed) => listed.name === name);

function show(row, robot, selected) {
  const inTraffic = trafficOf(robot.name)?.state;
  const holdsFloor = inTraffic && inTraffic !== "off_floor";
  const holdsGoods = robot.load > 0 && (robot.paused || ["offline", "no_pose"].includes(robot.state));
  fill(row, {
    name: robot.name,
    state: stateName(robot.state),
    pause: robot.paused ? "Resume" : "Pause",
    load: `${number(robot.load)} of ${kilograms(robot.max_load)}`,
    battery: robot.battery !== null && percent(robot.battery),
    stops: count(robot.stops, "stop"),
    tags: tagsOf(robot).length && `Tags: ${tagsOf(robot).join(", ")}`,
    traffic: aboutTraffic(robot.name),
    reason: sentence(reasonOf(robot)),
    locate: (selected || inTrouble(robot)) && "Locate",
    remove: (selected || inTrouble(robot)) && hasJoined(robot) && "Remove",
    recall: robot.stops > 0 && (robot.paused || robot.state === "stalled") && "Take back stops",
    takeOff: holdsFloor && (selected || inTrouble(robot) || inTraffic === "stuck") && "Take off the floor",
    repick: holdsGoods && "Pick again",
    writeOff: holdsGoods && "Write off",
  });
  setTone(slot(row, "state"), TONES[robot.state]);
  setTone(slot(row, "traffic"), { stuck: "bad", uncoordinated: "warning" }[inTraffic]);
  const [load, battery] = row.querySelectorAll(".bar");
  row.style.setProperty("--robot", robotColour(robot.name));
  load.style.setProperty("--full", percent(robot.load / robot.max_load || 0));
  battery.style.setProperty("--full", percent(robot.battery));
  setTone(battery, robot.state === "low_battery" ? "bad" : "good");
}
