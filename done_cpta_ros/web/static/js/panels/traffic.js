// The traffic tab: areas to close and reopen, and where time is lost.

import { setArea } from "../commands.js";
import { closed } from "../dialogs.js";
import { byId, fill, fromTemplate, setText, setTone, slot } from "../dom.js";
import { duration, number, percent, place } from "../format.js";
import { isSelected, state, update, watch } from "../store.js";
import { areas, lostPlaces } from "../traffic.js";
import { liveList } from "./list.js";

const PLACES_LISTED = 5;
const NEAR = 4; // metres within which a place is named after a station or a location

export function setUpTraffic() {
  liveList({
    kind: "area",
    items: areas,
    keyOf: (area) => area.name,
    show: showArea,
    empty: () => "No floor is closed or slow.",
    actions: { toggle: (area) => setArea(area.name, area.closed) },
  });
  byId("close-floor").addEventListener("click", () => {
    update({ closing: state.closing ? null : [] });
    if (state.closing) byId("moving").focus();
  });
  document.addEventListener("keydown", ({ key }) => key === "Escape" && update({ closing: null }));
  watch(["closing"], () => {
    byId("close-floor").setAttribute("aria-pressed", Boolean(state.closing));
    byId("floor").classList.toggle("closing", Boolean(state.closing));
  });
  byId("lost-places").addEventListener("click", ({ target }) => {
    const name = target.closest("li")?.dataset.name;
    if (name) update({ selection: isSelected("place", name) ? null : { kind: "place", name } });
  });
  watch(["traffic", "lanes", "tab", "selection"], showLost, 400);
}

// Asks for a name, with the polygon on show.
export async function closeFloor(polygon) {
  const dialog = byId("closure");
  const { area } = dialog.querySelector("form").elements;
  const taken = new Set(areas().map(({ name }) => name));
  let count = 1;
  while (taken.has(`aisle ${count}`)) count++;
  area.value = `aisle ${count}`;
  area.setCustomValidity("");
  area.oninput = () => area.setCustomValidity(taken.has(area.value.trim()) ? "Another area has this name." : "");
  update({ closing: polygon });
  dialog.returnValue = "";
  dialog.showModal();
  area.select();
  await closed(dialog);
  update({ closing: null });
  if (dialog.returnValue === "yes") await setArea(area.value.trim(), false, polygon);
}

function showArea(row, area) {
  fill(row, {
    name: area.name,
    state: area.closed ? "Closed" : area.speed ? `${number(area.speed)} m/s` : "Open",
    toggle: state.lanes && !area.fixed && (area.closed ? "Reopen" : "Close"),
    note: area.fixed && "Closed by the site file",
  });
  setTone(slot(row, "state"), area.closed ? "bad" : area.speed ? "warning" : "good");
}

function showLost() {
  byId("areas-tab").hidden = !state.lanes && !areas().length && state.tab !== "areas";
  byId("lost").hidden = byId("close-floor").parentElement.hidden = !state.lanes;
  if (state.tab !== "areas") return;
  const total = (state.traffic?.robots ?? []).reduce((sum, robot) => sum + robot.waited, 0);
  const summary = `Robots have waited ${duration(total)} for traffic since the allocator started.`;
  setText(slot(byId("lost"), "total"), total ? summary : "No robot has waited for traffic yet.");
  const [list, places] = [byId("lost-places"), lostPlaces().slice(0, PLACES_LISTED)];
  while (list.children.length > places.length) list.lastChild.remove();
  places.forEach((spot, index) => {
    const row = list.children[index] ?? list.appendChild(fromTemplate("lost-row"));
    row.dataset.name = spot.name;
    fill(row, { name: nameOf(spot), seconds: duration(spot.seconds) });
    slot(row, "name").setAttribute("aria-pressed", isSelected("place", spot.name));
    row.style.setProperty("--full", percent(spot.seconds / places[0].seconds));
  });
}

function nameOf(spot) {
  const gap = ({ position }) => Math.hypot(position.x - spot.x, position.y - spot.y);
  const nearest = (places) => places.filter((one) => gap(one) < NEAR).sort((a, b) => gap(a) - gap(b))[0];
  const known = nearest(state.site.stations) ?? nearest(state.site.locations);
  return known ? `Near ${known.name} (${place(spot)})` : `At ${place(spot)}`;
}
