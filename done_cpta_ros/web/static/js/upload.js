// Sends a file of orders, chosen with the button or dropped on the page.

import { request } from "./api.js";
import { ask, toast } from "./dialogs.js";
import { byId } from "./dom.js";
import { count, phrases, sentence } from "./format.js";
import { review } from "./upload_review.js";

const REFUSALS_LISTED = 200;

export function setUpUpload() {
  const chooser = byId("upload-file");
  byId("upload").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    upload(chooser.files[0]);
    chooser.value = ""; // so that the same file can be chosen again
  });
  document.addEventListener("dragover", (event) => {
    if (event.dataTransfer.types.includes("Files")) event.preventDefault();
  });
  document.addEventListener("drop", async (event) => {
    const files = [...event.dataTransfer.files];
    if (files.length) event.preventDefault();
    for (const file of files) await upload(file);
  });
}

async function upload(file) {
  if (!file || byId("review").open) return;
  const query = await review(file);
  if (!query) return;
  byId("upload").disabled = true;
  try {
    const response = await request(`api/import?${query}`, { method: "POST", body: file });
    report(file.name, (await response.json()).orders);
  } catch (error) {
    ask({ title: `Could not upload ${file.name}`, text: error.message, no: "Close" });
  } finally {
    byId("upload").disabled = false;
  }
}

function report(name, receipts) {
  const refused = receipts.filter((receipt) => !receipt.accepted);
  const repeated = receipts.filter((receipt) => receipt.repeated).length;
  const text = phrases(
    `Accepted ${count(receipts.length - refused.length - repeated, "new order")}`,
    repeated && `${repeated} known already`,
  );
  if (!refused.length) return toast(text);
  ask({
    title: `${count(refused.length, "order")} in ${name} refused`,
    text,
    lines: refused.slice(0, REFUSALS_LISTED).map(({ id, reason }) => `${id}: ${sentence(reason)}`),
    no: "Close",
  });
}
