// Starts the page.

import { get, getBlob } from "./api.js";
import { reloadSite } from "./commands.js";
import { toast } from "./dialogs.js";
import { byId, fill } from "./dom.js";
import { setUpDraft } from "./draft.js";
import { followEvents } from "./events.js";
import { setUpFigures } from "./figures.js";
import { setUpFloor } from "./floor/floor.js";
import { setUpNotices } from "./notices.js";
import { setUpOrders } from "./panels/orders.js";
import { setUpRobots } from "./panels/robots.js";
import { setUpStations } from "./panels/stations.js";
import { setUpTabs } from "./panels/tabs.js";
import { setUpTraffic } from "./panels/traffic.js";
import { update, watch } from "./store.js";
import { setUpTheme } from "./theme.js";
import { setUpUpload } from "./upload.js";

// Runs at each connection, since the server may have come back with another site file.
async function loadSite() {
  const site = await get("api/site");
  // The greys of the map are codes, which colour management would shift.
  const options = { colorSpaceConversion: "none" };
  const picture = site.map && (await createImageBitmap(await getBlob("api/map.png"), options));
  update({ site: { ...site, picture } });
  document.title = `${site.name} · DoNe-CPTA`;
  fill(document.querySelector("h1"), { site: site.name });
}

setUpTheme();
setUpNotices();
setUpFigures();
setUpTabs();
setUpOrders();
setUpRobots();
setUpStations();
setUpTraffic();
setUpUpload();
setUpFloor(setUpDraft());
byId("reload").addEventListener("click", reloadSite);
watch(["reloadedAt"], () => loadSite().catch((error) => toast(error.message, "bad")));
followEvents(loadSite);
