// Numbers and states in words.

const NUMBER = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });

export const number = (value) => NUMBER.format(value);

export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

export const kilograms = (value) => `${number(value)} kg`;

export const percent = (share) => `${Math.round(share * 100)}%`;

export const place = ({ x, y }) => `${number(x)}, ${number(y)}`;

export const phrases = (...parts) => parts.filter(Boolean).join(" · ");

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const stateName = (state) => sentence(state.replaceAll("_", " "));

export function duration(seconds) {
  const whole = Math.max(0, Math.round(seconds));
  const two = (n) => String(Math.floor(n)).padStart(2, "0");
  if (whole < 60) return `${whole}s`;
  if (whole < 3600) return `${Math.floor(whole / 60)}m ${two(whole % 60)}s`;
  return `${Math.floor(whole / 3600)}h ${two((whole % 3600) / 60)}m`;
}

export const TONES = {
  assigned: "active",
  picking: "busy",
  delivered: "good",
  failed: "bad",
  rejected: "bad",
  working: "active",
  charging: "good",
  paused: "warning",
  low_battery: "warning",
  no_pose: "warning",
  stalled: "bad",
  offline: "bad",
};

export const inTrouble = (robot) => ["offline", "stalled", "no_pose"].includes(robot.state);
