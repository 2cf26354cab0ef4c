// The form for a new order.

import { send } from "./api.js";
import { toast } from "./dialogs.js";
import { byId, fromTemplate, setText } from "./dom.js";
import { sentence } from "./format.js";
import { state, update, watch } from "./store.js";

const form = byId("draft");
const rows = byId("draft-picks");
const field = (root, name) => root.querySelector(`[name="${name}"]`);

let locations = new Map();
let opener = null; // gets the focus back
let key = ""; // the same for every try of one order, so that trying again cannot double it

// Returns the function that adds a pick at a point of the floor, which may be a location's.
export function setUpDraft() {
  byId("new-order").addEventListener("click", () => form.hidden && addPick());
  byId("draft-add").addEventListener("click", () => addPick());
  byId("draft-close").addEventListener("click", close);
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || event.target.closest("dialog")) return;
    if (form.hidden) update({ selection: null });
    else close();
  });
  rows.addEventListener("input", showPlaces);
  form.addEventListener("submit", submit);
  watch(["site"], offerPlaces);
  return addPick;
}

function offerPlaces() {
  const options = (places) => places.map(({ name }) => new Option(name, name));
  const station = field(form, "station");
  const chosen = station.value;
  station.replaceChildren(station.options[0], ...options(state.site.stations));
  station.value = chosen;
  byId("locations").replaceChildren(...options(state.site.locations));
  locations = new Map(state.site.locations.map(({ name, position }) => [name, position]));
}

function addPick(point, location = "") {
  if (form.hidden) open();
  const isBlank = (row) => ["location", "x", "y"].every((name) => !field(row, name).value);
  const row = (point && [...rows.children].find(isBlank)) || newRow();
  if (point) {
    field(row, "location").value = location;
    field(row, "x").value = Number(point.x.toFixed(2));
    field(row, "y").value = Number(point.y.toFixed(2));
  }
  showPlaces();
  const first = field(row, point ? "demand" : locations.size ? "location" : "x");
  first.focus({ preventScroll: Boolean(point) });
  first.select();
}

function newRow() {
  const row = rows.appendChild(fromTemplate("draft-pick"));
  row.querySelector(".place").hidden = !locations.size;
  row.querySelector("button").addEventListener("click", () => {
    row.remove();
    showPlaces();
    byId("draft-add").focus();
  });
  return row;
}

function open() {
  opener = document.activeElement;
  key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  form.hidden = false;
  byId("lists").hidden = true;
}

function close() {
  form.hidden = true;
  byId("lists").hidden = false;
  form.reset();
  rows.replaceChildren();
  setText(byId("draft-error"), "");
  showPlaces();
  opener?.focus({ preventScroll: true });
}

function readPick(row) {
  const [x, y, demand] = ["x", "y", "demand"].map((name) => field(row, name).valueAsNumber);
  const location = field(row, "location").value.trim();
  return location ? { location, demand } : { position: { x, y }, demand };
}

function showPlaces() {
  const draft = [...rows.children].map((row) => {
    const { location, position } = readPick(row);
    field(row, "x").disabled = field(row, "y").disabled = Boolean(location);
    return position ?? locations.get(location);
  });
  update({ draft });
}

async function submit(event) {
  event.preventDefault();
  const order = {
    id: field(form, "order").value.trim(),
    picks: [...rows.children].map(readPick),
    station: field(form, "station").value,
    priority: Number(field(form, "priority").value),
    due_in: Number(field(form, "due").value) * 60,
  };
  byId("draft-submit").disabled = true;
  try {
    const { id, repeated } = await send("POST", "api/orders", order, { "Idempotency-Key": key });
    toast(`Order ${id} ${repeated ? "is known already" : "accepted"}`);
    close();
    update({ tab: "orders" });
  } catch (error) {
    setText(byId("draft-error"), sentence(error.message));
  } finally {
    byId("draft-submit").disabled = false;
  }
}
