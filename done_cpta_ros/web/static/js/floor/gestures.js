// Mouse, touch and keys on the floor.

const CLICK_SLACK = 5; // pixels that a pointer may slip and still click
const KEY_PAN = 40;
export const ZOOM_STEP = 1.4;

// `on` has moved(), fit(), click(left, top), hover(left, top) and leave(). Its grab(left, top) may
// give something to drag in place of the floor, with move(left, top) and drop(left, top).
export function listenForGestures(canvas, camera, on) {
  const pointers = new Map();
  let slipped = 0;
  let held = null;

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    slipped = pointers.size > 1 ? Infinity : 0;
    held = pointers.size === 1 && on.grab(event.offsetX, event.offsetY);
  });

  canvas.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    const now = [event.offsetX, event.offsetY];
    if (!before) return on.hover(...now);
    slipped = Math.max(slipped, gap(before, now));
    if (slipped < CLICK_SLACK) return;
    if (held) return held.move(...now);
    const other = [...pointers.values()].find((position) => position !== before);
    if (other) camera.zoom(gap(now, other) / gap(before, other) || 1, ...middle(before, other));
    camera.pan((now[0] - before[0]) / pointers.size, (now[1] - before[1]) / pointers.size);
    pointers.set(event.pointerId, now);
    canvas.classList.add("dragging");
    on.leave();
    on.moved();
  });

  canvas.addEventListener("pointerup", (event) => {
    if (held && slipped >= CLICK_SLACK) held.drop(event.offsetX, event.offsetY);
    held = null;
  });
  canvas.addEventListener("lostpointercapture", (event) => {
    pointers.delete(event.pointerId);
    canvas.classList.remove("dragging");
  });
  canvas.addEventListener("click", (event) => {
    if (slipped < CLICK_SLACK) on.click(event.offsetX, event.offsetY);
  });
  canvas.addEventListener("pointerleave", on.leave);

  const wheel = (event) => {
    event.preventDefault();
    // A pinch on a touchpad arrives as a wheel with Ctrl, in small steps.
    const rate = event.deltaMode ? 0.06 : event.ctrlKey ? 0.01 : 0.002;
    camera.zoom(Math.exp(-event.deltaY * rate), event.offsetX, event.offsetY);
    on.moved();
  };
  canvas.addEventListener("wheel", wheel, { passive: false });

  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const step = event.shiftKey ? KEY_PAN / 8 : KEY_PAN;
    const pan = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const zoom = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP }[event.key];
    if (pan) camera.pan(pan[0] * step, pan[1] * step);
    else if (zoom) camera.zoom(zoom);
    else if (event.key === "0") on.fit();
    else if (event.key === "Enter") on.click(camera.width / 2, camera.height / 2);
    else return;
    if (pan || zoom) on.moved();
    event.preventDefault();
  });
}

const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

const middle = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
