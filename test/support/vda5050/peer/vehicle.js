// vda-5050-lib's stock vehicle: node vehicle.js PORT SERIAL X Y [ITS OPTIONS, AS JSON]
const { AgvController, VirtualAgvAdapter } = require("vda-5050-lib");

const [port, serialNumber, x, y, options = "{}"] = process.argv.slice(2);
const transport = { brokerUrl: `mqtt://127.0.0.1:${port}`, reconnectPeriod: 300 };
const initialPosition = { mapId: "floor", x: Number(x), y: Number(y), theta: 0, lastNodeId: "0" };
const { publishVisualizationInterval = 1000, ...adapterOptions } = JSON.parse(options);

new AgvController(
  { manufacturer: "acme", serialNumber },
  { interfaceName: "uagv", vdaVersion: "2.0.0", transport },
  { agvAdapterType: VirtualAgvAdapter, publishVisualizationInterval },
  { initialPosition, ...adapterOptions },
).start();
