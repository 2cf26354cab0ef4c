// Shows how a file of orders is read, and lets the operator correct that before it is submitted.

import { request } from "./api.js";
import { byId, element, fill, slot } from "./dom.js";
import { count, duration, place, sentence } from "./format.js";

const COLUMNS = {
  order: "Order",
  location: "Location",
  x: "X",
  y: "Y",
  demand: "Weight of the row",
  quantity: "Quantity",
  unit_weight: "Weight of one unit",
  weight_unit: "Unit of weight",
  station: "Station",
  priority: "Priority",
  due_in: "Due in",
  pick: "Pick id",
};
const RIVALS = { demand: "unit_weight", unit_weight: "demand" };
const EMPTY = { sheets: [], titles: [], columns: {}, warnings: [], first_picks: [], picks: 0 };

// Resolves to the query by which the operator has seen the file read, or to null.
export async function review(file) {
  const dialog = byId("review");
  const form = dialog.querySelector("form");
  const chosen = new Map(); // only what the operator has changed; the server finds the rest
  let query;
  let turn = Promise.resolve();

  function refresh() {
    const asked = (query = queryOf(file, form.elements, chosen));
    form.elements.yes.disabled = true;
    turn = turn.then(async () => {
      const seen = asked === query && (await preview(file, asked));
      if (asked === query) show(dialog, form.elements, seen);
    });
  }

  form.reset();
  form.elements.sheet.replaceChildren();
  slot(dialog, "columns").replaceChildren(...Object.entries(COLUMNS).map(columnChooser));
  form.oninput = ({ target }) => {
    if (target.name in COLUMNS) choose(chosen, target.name, target.value);
    if (target.name === "sheet" || target.name === "encoding") chosen.clear();
    refresh();
  };
  form.elements.no.onclick = () => dialog.close();
  fill(dialog, { title: file.name });
  show(dialog, form.elements, { ...EMPTY, problems: [] });
  fill(dialog, { summary: "Reading…" });
  refresh();
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  const agreed = dialog.returnValue === "yes" ? query : null;
  query = null; // a late answer must not show over the next file's
  return agreed;
}

function columnChooser([name, text]) {
  const label = element("label", text);
  const select = Object.assign(element("select"), { name, ariaLabel: text });
  label.append(select);
  return label;
}

function choose(chosen, column, title) {
  for (const [other, taken] of chosen) {
    if (title && (taken === title || (taken && other === RIVALS[column]))) chosen.delete(other);
  }
  chosen.set(column, title);
}

function queryOf(file, fields, chosen) {
  const query = new URLSearchParams({ name: file.name });
  for (const [column, title] of chosen) query.append("column", `${column}=${title}`);
  query.set(fields.per.value, fields.kilograms.value.trim());
  query.set("encoding", fields.encoding.value.trim());
  query.set("sheet", fields.sheet.value);
  return query;
}

async function preview(file, query) {
  try {
    const options = { method: "POST", body: file };
    return await (await request(`api/import/preview?${query}`, options)).json();
  } catch (error) {
    return { ...EMPTY, problems: [error.message] };
  }
}

function show(dialog, fields, seen) {
  for (const column of Object.keys(COLUMNS)) offer(fields[column], seen.titles, seen.columns[column]);
  slot(dialog, "columns").hidden = !seen.titles.length;
  if (seen.sheets.length) offer(fields.sheet, seen.sheets, seen.sheet || fields.sheet.value);
  const sheets = fields.sheet.length - 1;
  fields.sheet.parentElement.hidden = sheets < 2;
  fields.encoding.parentElement.hidden = sheets > 0;
  fields.encoding.placeholder = seen.encoding ?? "";
  for (const kind of ["problems", "warnings"]) {
    slot(dialog, kind).replaceChildren(...seen[kind].map((text) => element("li", text)));
  }
  slot(dialog, "picks").replaceChildren(...seen.first_picks.map(pickRow));
  dialog.querySelector("table").hidden = !seen.picks;
  const summary = seen.picks
    ? `${count(seen.picks, "pick")} in ${count(seen.orders, "order")}`
    : "there are no orders in it";
  fill(dialog, { summary: !seen.problems.length && sentence(summary) });
  fields.yes.disabled = !seen.picks;
}

function offer(select, names, current = "") {
  select.replaceChildren(new Option("–", ""), ...names.map((name) => new Option(name, name)));
  select.value = current;
}

function pickRow(pick) {
  const row = element("tr");
  const weight = `${Number(pick.demand.toPrecision(6))} kg`;
  const due = pick.due_in && duration(pick.due_in);
  const cells = [pick.order, pick.location || place(pick), weight, pick.station, pick.priority, due];
  row.append(...cells.map((text) => element("td", text || "")));
  return row;
}
