// Small drawing steps that the layers share. All positions are on the screen.

import { floorColour } from "../colours.js";

export const TURN = 2 * Math.PI;

export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

export const font = (weight, size) => `${weight} ${size}px Inter, system-ui, sans-serif`;

// A colour such as "#2f6fed" as the four bytes of a pixel in one number.
export function asPixel(colour, opacity = 1) {
  const channels = colour.match(/\w\w/g).map((pair) => parseInt(pair, 16));
  return new Uint32Array(Uint8Array.of(...channels, 255 * opacity).buffer)[0];
}

export function circle(pen, x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, TURN);
}

export function fill(pen, colour) {
  pen.fillStyle = colour;
  pen.fill();
}

export function stroke(pen, colour, width) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

// Starts a path through world points, each [x, y].
export function line(pen, camera, points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(camera.screenX(x), camera.screenY(y));
}

// Text with a rim of the floor's colour, which keeps it legible over lines.
export function label(pen, text, x, y, colour) {
  pen.font = font(600, 11);
  pen.strokeStyle = floorColour("ground");
  pen.lineWidth = 3;
  pen.strokeText(text, x, y);
  pen.fillStyle = colour;
  pen.fillText(text, x, y);
}
