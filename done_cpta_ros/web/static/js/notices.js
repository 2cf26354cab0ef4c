// Says whether the page is live, and shows the allocator's alarms.

import { byId, notice, setText, setTone } from "./dom.js";
import { sentence } from "./format.js";
import { state, watch } from "./store.js";

const LINKS = {
  connecting: ["Connecting", ""],
  live: ["Live", "good"],
  gone: ["Allocator offline", "bad"],
  lost: ["Reconnecting", "warning"],
};

export function setUpNotices() {
  let shown = "";
  watch(["link", "fleet"], () => {
    const [label, tone] = LINKS[state.link];
    setText(byId("connection"), label);
    setTone(byId("connection"), tone);
    document.body.classList.toggle("stale", state.link !== "live");

    // Left alone while unchanged, or a screen reader would say them again and again.
    const texts = currentNotices();
    if (texts.join("\n") === shown) return;
    shown = texts.join("\n");
    const noticeTone = state.link === "lost" ? "warning" : "bad";
    byId("notices").replaceChildren(...texts.map((text) => notice(text, noticeTone)));
  });
}

function currentNotices() {
  const last = state.fleet ? " This is the last state that was heard." : "";
  if (state.link === "lost") return [`${sentence(state.linkProblem)}. Trying again.${last}`];
  if (state.link === "gone") {
    return [`The allocator is not running, or cannot be reached. Waiting for it.${last}`];
  }
  const { fleet, site } = state;
  if (!fleet) return [];
  const mismatch = `The allocator runs the site ${fleet.site}, but this floor is ${site.name}.`;
  return [...fleet.alarms.map(sentence), ...(fleet.site === site.name ? [] : [mismatch])];
}
