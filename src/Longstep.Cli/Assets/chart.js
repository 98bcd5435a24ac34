"use strict";

const COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"];

function formatNumber(value, digits = 6) {
  const rounded = Number(value.toPrecision(digits)), size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
}

// The least and the greatest finite value of some curves, never the same.
function rangeOf(curves, margin = 0) {
  let least = Infinity, most = -Infinity;
  for (const curve of curves) {
    for (const value of curve) {
      if (Number.isFinite(value)) {
        least = Math.min(least, value);
        most = Math.max(most, value);
      }
    }
  }
  if (least > most) return [0, 1];
  const isFlat = most - least <= 1e-11 * Math.abs(most);
  const pad = isFlat ? Math.abs(most) / 10 || 1 : margin * (most - least);
  return [least - pad, most + pad];
}

function ticksOf([least, most], count) {
  const rough = most / count - least / count, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  const first = Math.ceil(least / step - 1e-9), length = Math.floor(most / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => (first + i) * step);
}

// A canvas with axes. All text is drawn, never parsed, so users' names stay text.
class Chart {
  constructor(parent, title) {
    this.canvas = parent.appendChild(document.createElement("canvas"));
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", title);
    this.title = title;
  }

  // Clears the canvas, and draws the title, the grid and the labels. The axes may be given a height and a shape.
  axes(xLabel, xRange, yRange, title = this.title, aspect = null, boxHeight = 0) {
    const { canvas } = this, width = canvas.clientWidth, height = canvas.clientHeight, scale = window.devicePixelRatio;
    canvas.width = width * scale;
    canvas.height = height * scale;
    const pen = this.pen = canvas.getContext("2d");
    pen.scale(scale, scale);
    pen.font = "12px system-ui, sans-serif";
    const yTicks = ticksOf(yRange, Math.max(2, (aspect ? boxHeight : height) / 45)), label = tick => formatNumber(tick, 13);
    const left = Math.max(52, 12 + Math.max(...yTicks.map(tick => pen.measureText(label(tick)).width)));
    const box = this.box = { left, top: 26, right: width - 16, bottom: height - 38 };
    if (aspect) {
      box.right = Math.min(box.right, left + boxHeight * aspect);
      box.bottom = box.top + (box.right - left) / aspect;
    }
    this.toX = x => box.left + (x - xRange[0]) / (xRange[1] - xRange[0]) * (box.right - box.left);
    this.toY = y => box.bottom - (y - yRange[0]) / (yRange[1] - yRange[0]) * (box.bottom - box.top);
    this.fromY = pixel => yRange[0] + (box.bottom - pixel) / (box.bottom - box.top) * (yRange[1] - yRange[0]);
    for (const tick of ticksOf(xRange, Math.max(2, (box.right + 16) / 75))) {
      this.line([tick, tick], yRange, "#e8ebef", 1);
      this.text(label(tick), this.toX(tick), box.bottom + 16, "center");
    }
    for (const tick of yTicks) {
      this.line(xRange, [tick, tick], "#e8ebef", 1);
      this.text(label(tick), box.left - 6, this.toY(tick) + 4, "right");
    }
    this.text(xLabel, (box.left + box.right) / 2, box.bottom + 32, "center");
    pen.strokeStyle = "#9aa3ae";
    pen.strokeRect(box.left, box.top, box.right - box.left, box.bottom - box.top);
    pen.font = "bold 13px system-ui, sans-serif";
    this.text(title, box.left, 17, "left", "#1c2430");
    pen.font = "12px system-ui, sans-serif";
  }

  // Keeps all further drawing within the axes.
  clip() {
    const { pen, box } = this;
    pen.beginPath();
    pen.rect(box.left - 2, box.top - 2, box.right - box.left + 4, box.bottom - box.top + 4);
    pen.clip();
  }

  text(text, x, y, align, color = "#5a6675") {
    this.pen.fillStyle = color;
    this.pen.textAlign = align;
    this.pen.fillText(text, x, y);
  }

  line(xs, ys, color, width) {
    const { pen } = this;
    pen.beginPath();
    ys.forEach((y, i) => {
      if (Number.isFinite(y)) pen[Number.isFinite(ys[i - 1]) ? "lineTo" : "moveTo"](this.toX(xs[i]), this.toY(y));
    });
    pen.strokeStyle = color;
    pen.lineWidth = width;
    pen.lineJoin = "round";
    pen.stroke();
  }

  dots(xs, ys, color) {
    this.pen.fillStyle = color;
    ys.forEach((y, i) => this.pen.fillRect(this.toX(xs[i]) - 2, this.toY(y) - 2, 4, 4));
  }

  legend(entries) {
    let right = this.box.right;
    for (const { label, color } of [...entries].reverse()) {
      this.text(label, right, 17, "right");
      right -= this.pen.measureText(label).width + 18;
      this.pen.fillStyle = color;
      this.pen.fillRect(right, 11, 14, 3);
      right -= 10;
    }
  }

  // A picture that fills the axes, and its colour scale above them.
  image(picture, range, colorAt) {
    const { pen, box } = this, labels = range.map(value => formatNumber(value, range[1] - range[0] < 0.01 * Math.abs(range[1]) ? 7 : 3));
    pen.drawImage(picture, box.left, box.top, box.right - box.left, box.bottom - box.top);
    const start = box.right - pen.measureText(labels[1]).width - 64;
    for (let i = 0; i < 60; i++) {
      pen.fillStyle = `rgb(${colorAt(i / 59)})`;
      pen.fillRect(start + i, 8, 1.5, 10);
    }
    this.text(labels[0], start - 4, 17, "right");
    this.text(labels[1], box.right, 17, "right");
  }
}
