// Building and filling elements. Text only ever goes in as text.

export const byId = (id) => document.getElementById(id);

export const fromTemplate = (id) => byId(id).content.firstElementChild.cloneNode(true);

export function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

export const slot = (root, name) => root.querySelector(`[data-slot="${name}"]`);

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function setTone(node, tone = "") {
  if (node.dataset.tone !== tone) node.dataset.tone = tone;
}

// Sets the text of each named slot. The style sheet hides a slot that is left empty.
export function fill(root, texts) {
  for (const [name, text] of Object.entries(texts)) setText(slot(root, name), text || "");
}

export function notice(text, tone) {
  const node = element("p", text, "notice");
  setTone(node, tone);
  return node;
}
