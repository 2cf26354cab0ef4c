// All that the page knows, and who wants to hear when a part of it changes.

const FINISHED_KEPT = 1000;
const REJECTIONS_KEPT = 200;
const FINAL = new Set(["delivered", "cancelled", "failed", "rejected"]);
const ON_THE_WAY = new Set(["released", "on_board", "stranded"]);

export const state = {
  link: "connecting", // then "live", "gone" (the allocator) or "lost" (the server)
  linkProblem: "",
  site: null,
  fleet: null,
  orders: new Map(),
  rejections: [],
  routes: new Map(),
  domains: null,
  lanes: null, // also on a site without any
  traffic: null,
  closing: null, // while the operator chooses floor to close: its corners so far
  selection: null, // { kind: "order" | "robot" | "station" | "area" | "place", name }
  tab: "orders",
  draft: [], // the places of the picks in the order being written
  layers: { zones: true, picks: true, released: true, forecast: true, locations: true, lanes: true, held: true, lost: false },
  dark: false,
};

const watchers = [];
const finished = new Set(); // order ids, oldest first

// Calls `callback` once after each run of changes to any of `keys`, at most every `gap` ms.
export function watch(keys, callback, gap = 0) {
  watchers.push({ keys, callback, gap, last: -Infinity, timer: null });
}

export function update(changes) {
  Object.assign(state, changes);
  for (const watcher of watchers) {
    if (watcher.timer !== null || !watcher.keys.some((key) => key in changes)) continue;
    const call = () => {
      watcher.timer = null;
      watcher.last = performance.now();
      watcher.callback();
    };
    watcher.timer = setTimeout(call, Math.max(0, watcher.last + watcher.gap - performance.now()));
  }
}

export const isFinal = (order) => FINAL.has(order.state);

export const isOpen = (order) =>
  !isFinal(order) || order.picks.some((pick) => ON_THE_WAY.has(pick.state));

export const isSelected = (kind, name) =>
  state.selection?.kind === kind && state.selection.name === name;

export function toggleSelection(kind, name) {
  update(isSelected(kind, name) ? { selection: null } : { selection: { kind, name }, tab: `${kind}s` });
}

// Each takes an event's data and returns the parts of the state that it changes.
const EVENTS = {
  reset() {
    finished.clear();
    return { orders: new Map(), rejections: [], routes: new Map(), domains: null, lanes: null, traffic: null };
  },
  allocator: ({ online }) => ({ link: online ? "live" : "gone" }),
  fleet: (fleet) => ({ fleet }),
  domains: (domains) => ({ domains }),
  lanes: (lanes) => ({ lanes: lanes.starts.length ? lanes : null }),
  site: () => ({ reloadedAt: Date.now() }),
  traffic: (traffic) => ({ traffic }),
  route: (route) => ({ routes: state.routes.set(route.robot, route) }),
  rejection: (order) => ({ rejections: [...state.rejections, order].slice(-REJECTIONS_KEPT) }),
  order(order) {
    finished.delete(order.id);
    if (!isOpen(order)) finished.add(order.id);
    if (finished.size > FINISHED_KEPT) {
      const [oldest] = finished;
      finished.delete(oldest);
      state.orders.delete(oldest);
    }
    return { orders: state.orders.set(order.id, order) };
  },
};

export function apply(kind, data) {
  if (Object.hasOwn(EVENTS, kind)) update(EVENTS[kind](data));
}
