// Draws a map's areas and marks inside its Leaflet marker. map_view.py sends only what changed.

const SVG = "http://www.w3.org/2000/svg";

function svg(tag, parent, attributes = {}) {
  const element = parent.appendChild(document.createElementNS(SVG, tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function bytes(base64) {
  return Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
}

async function inflate(base64) {
  const stream = new Blob([bytes(base64)]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint32Array(await new Response(stream).arrayBuffer());
}

// A CSS colour, theme variables included, as the 32 bits of a canvas pixel.
function pixelOf(color, probe, shade = 1) {
  probe.style.color = color;
  const [red, green, blue, alpha = 1] = getComputedStyle(probe).color.match(/[\d.]+/g)?.map(Number) ?? [0, 0, 0];
  return ((alpha * 255) << 24) | ((blue * shade) << 16) | ((green * shade) << 8) | (red * shade);
}

class Overlay {
  marks = [];

  constructor(accelerator) {
    this.accelerator = accelerator;
  }

  receive({ marks, count, ...rest }) {
    Object.assign(this, rest);
    Object.assign(this.marks, marks);
    this.marks.length = Math.max(this.marks.length, count);
    this.count = count;
  }

  draw(anchor) {
    if (anchor !== this.anchor) this.attachTo(anchor);
    const { drawn, outlines, raster } = this;
    if (outlines && drawn.outlines !== outlines) this.layVectors(outlines);
    if (raster && drawn.raster !== raster) this.layRaster(raster);
    if (outlines && drawn.scale !== this.scale) this.rescale();
    if (outlines && this.paint && drawn.paint !== this.paint) (this.filled ? this.paintVectors : this.paintRaster).call(this);
    for (let index = 0; index < this.marks.length; index++) {
      const group = this.markLayer.children[index] ?? svg("g", this.markLayer);
      const mark = index < this.count ? this.marks[index] : "";
      if (drawn[index] !== mark) group.innerHTML = drawn[index] = mark ?? "";
    }
    this.areaLayer.style.opacity = this.tiles ? 0.7 : 1;
    this.credit.hidden = !this.tiles;
    this.scaleBar.parentElement.classList.toggle("tk-no-zoom", !this.zooms);
    this.scaleBar.hidden = !this.bar;
    if (this.bar && this.scaleBar.textContent !== this.bar[1]) this.scaleBar.textContent = this.bar[1];
    if (this.bar) this.scaleBar.style.width = `${this.bar[0]}px`;
  }

  attachTo(anchor) {
    const add = (parent, className) => parent.appendChild(Object.assign(document.createElement("div"), { className }));
    const container = anchor.closest(".leaflet-container");
    container.querySelectorAll(".tk-scale, .tk-credit").forEach((old) => old.remove());
    anchor.replaceChildren();
    this.moveTo(container);
    this.anchor = anchor;
    this.drawn = {};
    this.areaLayer = add(anchor, "tk-areas");
    this.markLayer = svg("svg", anchor, { class: "tk-marks" });
    this.scaleBar = add(container, "tk-scale");
    this.credit = add(container, "tk-credit");
    this.credit.innerHTML = '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a> contributors';
  }

  moveTo(container) {
    if (container === this.container) return;
    this.release();
    this.container = container;
    this.releaser = this.accelerator?.releaserOf(this.model, container);
  }

  release() {
    this.releaser?.then((release) => release());
    this.releaser = this.container = null;
  }

  layVectors(outlines) {
    Object.assign(this.drawn, { outlines, raster: null, scale: null, paint: null });
    this.canvas = this.cells = null;
    this.areaLayer.replaceChildren();
    this.groups = ["tk-fills", "tk-borders"].map((name) => svg("g", svg("svg", this.areaLayer, { class: name })));
    this.shapes = this.filled ? outlines.paths.map((d) => svg("path", this.groups[0], { d })) : [];
    this.fills = [];
    const width = Math.min(1.2, Math.max(0.3, 7 / Math.sqrt(outlines.paths.length)));
    svg("path", this.groups[1], { d: outlines.paths.join(""), "stroke-width": width });
  }

  // The old canvas stays, stretched, until the new one is ready.
  async layRaster(raster) {
    const { drawn } = this;
    drawn.raster = raster;
    const cells = await inflate(raster.cells);
    if (this.drawn !== drawn || drawn.raster !== raster) return;
    // An even entry is the inside of an area, and the odd one after it is that area's border.
    const bordered = !this.outlines.paths.length;
    const border = (cell, at) => cell !== cells[at + 1] || cell !== cells[at + raster.width];
    this.cells = cells.map((cell, at) => 2 * cell + (bordered && cell && border(cell, at) ? 1 : 0));
    this.image = new ImageData(raster.width, raster.height);
    this.canvas?.remove();
    this.canvas = Object.assign(document.createElement("canvas"), { width: raster.width, height: raster.height });
    this.areaLayer.prepend(this.canvas);
    this.laid = raster;
    this.rescale();
    this.paintRaster();
  }

  rescale() {
    const { scale, laid, canvas } = this;
    this.drawn.scale = scale;
    this.groups.forEach((group) => group.setAttribute("transform", `scale(${this.outlines.unit * scale})`));
    if (!canvas) return;
    const [left, top, width, height] = [...laid.corner, laid.width * laid.unit, laid.height * laid.unit].map((metres) => metres * scale);
    canvas.style.cssText = `left:${left}px;top:${top}px;width:${width}px;height:${height}px`;
  }

  paintVectors() {
    const { colors, classes } = (this.drawn.paint = this.paint);
    this.shapes.forEach((shape, area) => {
      const color = colors[classes.charCodeAt(area) - 48];
      if (this.fills[area] !== color) shape.style.fill = this.fills[area] = color;
    });
  }

  paintRaster() {
    if (!this.cells || !this.paint) return;
    const { colors, classes } = (this.drawn.paint = this.paint);
    if (this.paletteOf !== String(colors)) {
      this.paletteOf = String(colors);
      this.palette = colors.map((color) => [1, 0.85].map((shade) => pixelOf(color, this.areaLayer, shade)));
    }
    const lookup = new Uint32Array(2 * classes.length + 2);
    for (let area = 0; area < classes.length; area++) {
      const shades = this.palette[classes.charCodeAt(area) - 48];
      lookup[2 * area + 2] = shades[0];
      lookup[2 * area + 3] = shades[1];
    }
    const { cells } = this;
    const pixels = new Uint32Array(this.image.data.buffer);
    for (let at = 0; at < cells.length; at++) pixels[at] = lookup[cells[at]];
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
  }
}
