// Follows the server's event stream into the store, and reconnects for as long as the page lives.
// It reads with fetch, because EventSource cannot send a token.

import { request } from "./api.js";
import { apply, update } from "./store.js";

const ADDRESS = "api/events?events=allocator,fleet,order,rejection,route,domains,lanes,traffic,site";
const SILENCE_MS = 12000; // the server sends something at least every 5 s
const RETRY_MS = 1000;

export async function followEvents(beforeEach) {
  for (;;) {
    await untilVisible();
    try {
      await beforeEach();
      await readStream();
    } catch (error) {
      if (!document.hidden) update({ link: "lost", linkProblem: error.message });
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

// A hidden tab lets go of its stream: browsers allow only six connections to a server, and the
// allocator works out domains only while someone reads them.
async function untilVisible() {
  while (document.hidden) {
    await new Promise((resolve) =>
      document.addEventListener("visibilitychange", resolve, { once: true }),
    );
  }
}

async function readStream() {
  const abort = new AbortController();
  const giveUp = () => abort.abort();
  let watchdog = setTimeout(giveUp, SILENCE_MS);
  try {
    const response = await request(ADDRESS, { signal: abort.signal });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    while (!document.hidden) {
      const { value, done } = await reader.read().catch(() => ({ done: true }));
      if (done) throw new Error("the dashboard's server cannot be reached");
      clearTimeout(watchdog);
      watchdog = setTimeout(giveUp, SILENCE_MS);
      const blocks = (rest + value).split("\n\n");
      rest = blocks.pop();
      blocks.forEach(dispatch);
    }
  } finally {
    clearTimeout(watchdog);
    giveUp();
  }
}

function dispatch(block) {
  const match = /^event: (\w+)\ndata: (.*)/ms.exec(block);
  if (match) apply(match[1], JSON.parse(match[2]));
}
