// A live list in a tab. Rows are kept and changed in place, so that focus and clicks survive.

import { byId, fromTemplate, setText, slot } from "../dom.js";
import { isSelected, state, toggleSelection, watch } from "../store.js";

const PAGE = 40;
const REFRESH_MS = 400;

// `items(query)` gives what to list, `keyOf(item)` names one and `show(row, item)` fills its row.
// `actions` holds what each button of a row does, and `empty` is said when there are no rows.
export function liveList({ kind, items, keyOf, show, actions, empty }) {
  const panel = byId(`${kind}s`);
  const [list, more, search] = ["ul", ".more", "input"].map((name) => panel.querySelector(name));
  const itemOf = new WeakMap();
  let rows = new Map();
  let limit = PAGE;

  function rowFor(item) {
    const row = rows.get(keyOf(item)) ?? fromTemplate(`${kind}-row`);
    const selected = isSelected(kind, keyOf(item));
    itemOf.set(row, item);
    show(row, item, selected);
    row.classList.toggle("selected", selected);
    slot(row, "name").setAttribute("aria-pressed", selected);
    for (const button of row.querySelectorAll("button.small")) {
      button.ariaLabel = `${button.textContent} ${slot(row, "name").textContent}`;
    }
    return row;
  }

  function render() {
    if (state.tab !== panel.id) return;
    const query = search?.value.trim().toLowerCase() ?? "";
    const all = items(query);
    const shown = all.filter((item, index) => index < limit || isSelected(kind, keyOf(item)));
    rows = new Map(shown.map((item) => [keyOf(item), rowFor(item)]));
    arrange(list, [...rows.values()]);
    more.hidden = shown.length === all.length;
    setText(more, `Show more (${all.length - shown.length} left)`);
    setText(panel.querySelector(".empty"), all.length ? "" : query ? "Nothing matches." : empty());
  }

  list.addEventListener("click", ({ target }) => {
    const action = target.closest("[data-action]")?.dataset.action;
    const item = itemOf.get(target.closest(".row"));
    if (action === "select") toggleSelection(kind, keyOf(item));
    else if (action) actions[action](item);
  });
  more.addEventListener("click", () => {
    limit += 2 * PAGE;
    render();
  });
  panel.addEventListener("input", () => {
    limit = PAGE;
    render();
  });
  watch(["fleet", "orders", "rejections", "traffic"], render, REFRESH_MS);
  watch(["tab", "selection", "dark", "link"], render);
  watch(["selection"], () => list.querySelector(".selected")?.scrollIntoView({ block: "nearest" }));
}

function arrange(list, rows) {
  const focused = document.activeElement;
  const kept = new Set(rows);
  for (const row of [...list.children]) if (!kept.has(row)) row.remove();
  rows.forEach((row, index) => {
    if (list.children[index] !== row) list.insertBefore(row, list.children[index] ?? null);
  });
  // Moving a row drops its focus.
  if (focused !== document.activeElement) focused.focus({ preventScroll: true });
}
