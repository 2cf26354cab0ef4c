// Questions, reports and passing messages.

import { byId, element, fill, notice, slot } from "./dom.js";
import { sentence } from "./format.js";

const TOAST_MS = { good: 4000, bad: 10000 };

export function toast(text, tone = "good") {
  const node = notice(sentence(text), tone);
  byId("toasts").append(node);
  setTimeout(() => node.remove(), TOAST_MS[tone]);
}

// Resolves to true if the operator chooses `yes`. Without `yes` it only reports.
export async function ask({ title, text, lines = [], yes, no = "Go back" }) {
  const dialog = byId("question");
  if (dialog.open) await closed(dialog);
  fill(dialog, { title, text, yes, no });
  slot(dialog, "lines").replaceChildren(...lines.map((line) => element("li", line)));
  dialog.returnValue = "";
  dialog.showModal();
  await closed(dialog);
  return dialog.returnValue === "yes";
}

export async function askForToken(wasWrong) {
  const dialog = byId("sign-in");
  const input = dialog.querySelector("input");
  fill(dialog, { problem: wasWrong && "That token is not the right one." });
  if (!dialog.open) {
    input.value = "";
    dialog.returnValue = "";
    dialog.showModal();
  }
  await closed(dialog);
  return dialog.returnValue ? input.value.trim() : "";
}

export const closed = (dialog) =>
  new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
