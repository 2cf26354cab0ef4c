// The list of stations.

import { setStation } from "../commands.js";
import { fill, setTone, slot } from "../dom.js";
import { count } from "../format.js";
import { state } from "../store.js";
import { liveList } from "./list.js";

export function setUpStations() {
  liveList({
    kind: "station",
    items: () => state.fleet?.stations ?? [],
    keyOf: (station) => station.name,
    show,
    empty: () => "No stations yet.",
    actions: { toggle: (station) => setStation(station.name, !station.open) },
  });
}

function show(row, station) {
  fill(row, {
    name: station.name,
    state: station.open ? "Open" : "Closed",
    toggle: station.open ? "Close" : "Reopen",
    docks: station.docks ? count(station.docks, "dock") : "No limit on docks",
    inbound: `${count(station.inbound, "robot")} on the way`,
  });
  setTone(slot(row, "state"), station.open ? "good" : "bad");
}
