// The tabs over the lists.

import { byId, setText } from "../dom.js";
import { number } from "../format.js";
import { state, update, watch } from "../store.js";

const TABS = ["orders", "robots", "stations", "areas"];

export function setUpTabs() {
  TABS.forEach((name) => {
    const tab = byId(`${name}-tab`);
    tab.addEventListener("click", () => update({ tab: name }));
    tab.addEventListener("keydown", (event) => {
      const offered = TABS.filter((other) => !byId(`${other}-tab`).hidden);
      const index = offered.indexOf(name);
      const target = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
      if (target === undefined) return;
      event.preventDefault();
      const next = byId(`${offered.at(target % offered.length)}-tab`);
      next.focus();
      next.click();
    });
  });
  watch(["tab"], showTab);
  watch(["fleet"], showCounts);
  showTab();
}

function showTab() {
  for (const name of TABS) {
    const chosen = name === state.tab;
    byId(name).hidden = !chosen;
    byId(`${name}-tab`).setAttribute("aria-selected", chosen);
    byId(`${name}-tab`).tabIndex = chosen ? 0 : -1;
  }
}

function showCounts() {
  const { open_orders: orders, robots, stations } = state.fleet;
  [orders, robots.length, stations.length].forEach((total, index) => {
    setText(byId(`${TABS[index]}-tab`).querySelector("b"), number(total));
  });
}
