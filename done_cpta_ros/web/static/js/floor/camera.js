// Which part of the floor is in view. World units are metres with y up; screen units are CSS pixels.

const MARGIN = { side: 24, top: 56, bottom: 40 }; // clear of the controls
const MAX_SCALE = 400;

export class Camera {
  x = 0; // the world point in the middle of the view
  y = 0;
  scale = 20; // pixels a metre
  width = 1;
  height = 1;
  minScale = 0.01;

  screenX(x) {
    return (x - this.x) * this.scale + this.width / 2;
  }

  screenY(y) {
    return (this.y - y) * this.scale + this.height / 2;
  }

  toWorld(left, top) {
    return {
      x: this.x + (left - this.width / 2) / this.scale,
      y: this.y - (top - this.height / 2) / this.scale,
    };
  }

  sees({ x, y }, margin = 0) {
    return (
      Math.abs(x - this.x) * this.scale < this.width / 2 + margin &&
      Math.abs(y - this.y) * this.scale < this.height / 2 + margin
    );
  }

  pan(right, down) {
    this.x -= right / this.scale;
    this.y += down / this.scale;
  }

  // Keeps the point at (left, top) where it is.
  zoom(factor, left = this.width / 2, top = this.height / 2) {
    const fixed = this.toWorld(left, top);
    this.scale = Math.min(Math.max(this.scale * factor, this.minScale), MAX_SCALE);
    this.pan(left - this.screenX(fixed.x), top - this.screenY(fixed.y));
  }

  fit({ left, right, bottom, top }) {
    const across = Math.max(this.width - 2 * MARGIN.side, 1) / (right - left);
    const down = Math.max(this.height - MARGIN.top - MARGIN.bottom, 1) / (top - bottom);
    this.scale = Math.min(across, down, MAX_SCALE);
    this.minScale = this.scale / 8;
    this.x = (left + right) / 2;
    this.y = (bottom + top) / 2;
    this.pan(0, (MARGIN.top - MARGIN.bottom) / 2);
  }

  // The shortest round length (1, 2 or 5 times a power of ten) that covers `pixels`.
  roundLength(pixels) {
    const least = pixels / this.scale;
    const power = 10 ** Math.floor(Math.log10(least));
    return [1, 2, 5, 10].find((step) => step * power >= least) * power;
  }
}

export function boundsOf(points, padding = 0) {
  const bounds = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const { x, y } of points) {
    bounds.left = Math.min(bounds.left, x - padding);
    bounds.right = Math.max(bounds.right, x + padding);
    bounds.bottom = Math.min(bounds.bottom, y - padding);
    bounds.top = Math.max(bounds.top, y + padding);
  }
  return bounds;
}
