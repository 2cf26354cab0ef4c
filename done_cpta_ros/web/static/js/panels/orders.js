// The list of orders.

import { cancelOrder, resolveStranded } from "../commands.js";
import { byId, fill, setTone, slot } from "../dom.js";
import { TONES, count, duration, kilograms, phrases, place, sentence, stateName } from "../format.js";
import { isFinal, isOpen, state } from "../store.js";
import { liveList } from "./list.js";

const FILTERS = {
  all: () => true,
  open: isOpen,
  attention: (order) =>
    TONES[order.state] === "bad" || order.stranded > 0 || (!isFinal(order) && (order.late || order.reason)),
  finished: (order) => !isOpen(order),
};

const filter = byId("orders").querySelector("select");

export function setUpOrders() {
  liveList({
    kind: "order",
    items,
    // No id of an accepted order holds a line break, so a rejection never takes an order's row.
    keyOf: (order) => (order.state === "rejected" ? `\n${order.id}` : order.id),
    show,
    empty: () =>
      filter.value === "all" ? "No orders yet. Click the floor or upload a CSV." : "No such orders.",
    actions: {
      cancel: (order) => cancelOrder(order.id),
      repick: (order) => resolveStranded({ order: order.id }, "repick"),
      writeOff: (order) => resolveStranded({ order: order.id }, "write_off"),
    },
  });
}

// Stranded orders, then open ones, then finished ones; the newest first in each.
function items(query) {
  const has = (text) => text.toLowerCase().includes(query);
  const matches = (order) => !query || has(order.id) || order.picks.some((pick) => has(pick.robot));
  const rejections = new Map(state.rejections.map((order) => [order.id, order]));
  return [...state.orders.values(), ...rejections.values()]
    .filter((order) => FILTERS[filter.value](order) && matches(order))
    .map((order) => ({
      order,
      rank: order.stranded > 0 ? 0 : isOpen(order) ? 1 : 2,
      time: Math.round(1000 * (isFinal(order) ? order.stamp : order.stamp - order.waited)),
    }))
    .sort((a, b) => a.rank - b.rank || b.time - a.time || (a.order.id < b.order.id ? 1 : -1))
    .map(({ order }) => order);
}

function show(row, order, selected) {
  const now = state.fleet?.stamp ?? order.stamp;
  const stranded = order.stranded > 0;
  const weight = order.picks.reduce((sum, pick) => sum + pick.demand, 0);
  const explained = /stranded/.test(order.reason);
  fill(row, {
    name: order.id || "(no id)",
    state: stateName(order.state),
    late: order.late && "Late",
    cancel: !isFinal(order) && "Cancel",
    goods: phrases(
      order.picks.length && phrases(count(order.picks.length, "pick"), kilograms(weight)),
      order.station,
      order.priority && `priority ${order.priority}`,
    ),
    times: times(order, now),
    reason: phrases(
      sentence(order.reason),
      stranded && !explained && `${kilograms(order.stranded)} stranded`,
      order.surplus > 0 && `${kilograms(order.surplus)} delivered too much`,
    ),
    repick: stranded && "Pick again",
    writeOff: stranded && "Write off",
    details: selected && details(order, now),
  });
  setTone(slot(row, "state"), TONES[order.state]);
}

// Times are differences on the allocator's clock, which need not be the browser's.
function times(order, now) {
  if (order.state === "rejected") return "";
  if (isFinal(order)) return `after ${duration(order.waited)}`;
  return phrases(
    `waited ${duration(order.waited + Math.max(0, now - order.stamp))}`,
    order.expected_delivery && `ETA ${duration(order.expected_delivery - now)}`,
  );
}

function details(order, now) {
  const lines = order.picks.map((pick) =>
    phrases(pick.id, stateName(pick.state), pick.robot, kilograms(pick.demand), `at ${place(pick.position)}`),
  );
  if (order.due && !isFinal(order)) {
    const left = order.due - now;
    lines.unshift(left < 0 ? `Overdue by ${duration(-left)}` : `Due in ${duration(left)}`);
  }
  return lines.join("\n");
}
