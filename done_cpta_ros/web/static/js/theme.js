// Light or dark: the system's choice, until the operator makes another.

import { byId } from "./dom.js";
import { state, update } from "./store.js";

const KEY = "done-cpta-theme";
const systemDark = matchMedia("(prefers-color-scheme: dark)");

export function setUpTheme() {
  systemDark.addEventListener("change", show);
  byId("theme").addEventListener("click", () => {
    if (state.dark === systemDark.matches) localStorage.setItem(KEY, state.dark ? "light" : "dark");
    else localStorage.removeItem(KEY);
    show();
  });
  show();
}

function show() {
  const theme = localStorage.getItem(KEY) ?? (systemDark.matches ? "dark" : "light");
  document.documentElement.dataset.theme = theme;
  update({ dark: theme === "dark" });
}
