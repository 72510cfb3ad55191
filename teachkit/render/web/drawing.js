// Draws a plot, a map or a table, as encoding.py describes it, at the size of its surface.

const NEAR = 16; // pixels within which the mouse is on a point

const make = (tag, className, properties = {}, ...children) => {
  const node = Object.assign(document.createElement(tag), { className }, properties);
  node.append(...children);
  return node;
};

const escaped = (text) => make("i", "", { textContent: text }).innerHTML;

function setHtml(node, html) {
  if (node.shownHtml !== html) node.innerHTML = node.shownHtml = html;
}

// Turns moves into places, with null where the pen is lifted.
function placesOf(moves) {
  const places = [];
  for (let at = 0, x = 0, y = 0; at < moves.length; ) {
    places.push(moves[at] === null ? (at++, null) : [(x += moves[at++]), (y += moves[at++])]);
  }
  return places;
}

const pathThrough = (places) => places.map((place, at) => (place ? `${places[at - 1] ? "L" : "M"}${place}` : "")).join("");

// The rectangle of a surface in which the places are drawn.
class Field {
  constructor(size, left, top, width, height) {
    Object.assign(this, { size, left, top, width, height, across: width / size[0], up: height / size[1] });
  }

  pixel = (place) => place && [+(this.left + place[0] * this.across).toFixed(1), +(this.top + this.height - place[1] * this.up).toFixed(1)];

  // As shares of the width and the height, from the lower left corner.
  share = (x, y) => [(x - this.left) / this.width, 1 - (y - this.top) / this.height];
}

function markSvg(mark, parts, field, scale) {
  const places = placesOf(parts[mark.places]).map(field.pixel);
  const size = mark.size * scale;
  const path = (d, style) => `<path d="${d}" opacity="${mark.opacity}" style="${style}"/>`;
  const stroke = (d, width) => path(d, `fill:none;stroke:${mark.color};stroke-width:${width}${mark.dashed ? ";stroke-dasharray:5 6" : ""}`);
  const atEach = (figure, width) => stroke(places.map((place) => (place ? `M${place}${figure}` : "")).join(""), width);
  const [r, arm, thin] = [size / 2, size * 0.375, size < 10 ? 1.4 : 2.2];
  if (mark.kind === "fill") return path(pathThrough(places), `fill:${mark.color}`);
  if (mark.kind === "line") return stroke(pathThrough(places), size);
  if (mark.kind === "dot") return atEach("h0", size);
  if (mark.kind === "ring") return atEach(`m${-r} 0a${r} ${r} 0 1 0 ${size} 0a${r} ${r} 0 1 0 ${-size} 0`, thin);
  if (mark.kind === "cross") return atEach(`m${-arm} ${-arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`, thin);
  if (mark.kind === "image") {
    const [[left, bottom], [right, top]] = places;
    return `<image x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" preserveAspectRatio="none" opacity="${mark.opacity}" href="${parts[mark.href]}"/>`;
  }
  const [right, up] = mark.offset.map((side) => side * scale);
  const texts = places.map((place, at) => (place ? `<text x="${place[0] + right}" y="${place[1] - up}">${escaped(mark.texts[at])}</text>` : ""));
  return `<g text-anchor="${mark.align}" opacity="${mark.opacity}" style="fill:${mark.color};font-size:${size}px;font-weight:${mark.bold ? 700 : 400}">${texts.join("")}</g>`;
}

const longest = (ticks) => Math.max(0, ...ticks.map(([, text]) => text.length));

// The fullest set of ticks that has room, where each label needs so many pixels.
const ticksFor = (axis, room, need) => axis.ticks.findLast((ticks) => ticks.length * need(ticks) <= room) ?? axis.ticks[0];

// Returns a plot's field, and its axes as SVG.
function framePlot(panel, parts, [fullWidth, fullHeight], scale) {
  const [x, y] = [parts[panel.x], parts[panel.y]];
  const below = x.hidden ? 8 : scale * (x.title ? 42 : 24);
  let height = Math.max(fullHeight - below - 8, 20);
  const upTicks = ticksFor(y, height, () => 28 * scale);
  const beside = y.hidden ? 8 : scale * ((y.title ? 28 : 10) + 7 * Math.max(longest(upTicks), 2));
  let width = Math.max(fullWidth - beside - (y.hidden ? 8 : 16), 20);
  let [left, top] = [beside, 8];
  if (panel.shape) {
    const [wide, high] = [Math.min(width, height * panel.shape), Math.min(height, width / panel.shape)];
    [left, top, width, height] = [left + (width - wide) / 2, top + (height - high) / 2, wide, high];
  }
  const field = new Field(panel.size, left, top, width, height);
  const [right, bottom] = [left + width, top + height];
  const label = (text, across, down, more = "") => `<text x="${across}" y="${down}" ${more}>${escaped(text)}</text>`;
  // A long title is cut short, and not left to run off the surface.
  const title = (text, room, across, down, more = "") => {
    const most = Math.floor(room / 6.4 / scale);
    return label(text.length > most ? `${text.slice(0, most - 1).replace(/[ (,]+$/, "")}…` : text, across, down, `class="tk-axis-title" ${more}`);
  };
  let [grid, lines, texts] = ["", "", ""];
  if (!x.hidden) {
    for (const [at, text] of ticksFor(x, width, (ticks) => scale * (7 * longest(ticks) + 16))) {
      const [across] = field.pixel([at, 0]);
      grid += `M${across} ${top}V${bottom}`;
      texts += label(text, across, bottom + 13 * scale);
    }
    lines += `M${left} ${bottom}H${right}`;
    texts += title(x.title, 2 * (fullWidth - left - width / 2), left + width / 2, bottom + 31 * scale);
  }
  if (!y.hidden) {
    for (const [at, text] of upTicks) {
      const [, down] = field.pixel([0, at]);
      grid += `M${left} ${down}H${right}`;
      texts += label(text, left - 6, down, 'text-anchor="end"');
    }
    lines += `M${left} ${top}V${bottom}`;
    texts += title(y.title, 2 * top + height, -top - height / 2, left - beside + 9 * scale, 'transform="rotate(-90)"');
  }
  return [field, `<path class="tk-grid" d="${grid}"/><path class="tk-axis" d="${lines}"/>${texts}`];
}

// Returns a map's field, and its scale bar as SVG.
function frameMap(panel, [fullWidth, fullHeight], scale) {
  const unit = Math.min(fullWidth / panel.size[0], fullHeight / panel.size[1]) / 1.06;
  const [width, height] = panel.size.map((side) => side * unit);
  const field = new Field(panel.size, (fullWidth - width) / 2, (fullHeight - height) / 2, width, height);
  if (!panel.bar) return [field, ""];
  const down = Math.min(fullHeight - 3, field.top + height + 18 * scale);
  return [field, `<path class="tk-bar-line" d="M4 ${down}h${panel.bar[0] * unit}"/><text x="4" y="${down - 9 * scale}" text-anchor="start">${escaped(panel.bar[1])}</text>`];
}

class Drawing {
  constructor(surface, kind) {
    const clip = `tk-clip-${Math.random().toString(36).slice(2)}`;
    const layers = { areas: '<g class="tk-areas"></g>', axes: '<g class="tk-axes"></g>', marks: `<g class="tk-marks" clip-path="url(#${clip})"></g>` };
    const order = kind === "map" ? layers.areas + layers.marks + layers.axes : layers.axes + layers.marks;
    surface.innerHTML = `<svg role="img"><clipPath id="${clip}"><rect/></clipPath>${order}<g class="tk-marks"></g></svg>`;
    const find = (selector) => surface.querySelector(selector);
    Object.assign(this, { surface, clip: find("rect"), areas: find(".tk-areas"), axes: find(".tk-axes"), marks: find(".tk-marks"), labels: find("svg > :last-child") });
  }

  show(panel, parts) {
    const size = [this.surface.clientWidth, this.surface.clientHeight];
    if (!size[0] || !size[1]) return;
    const [scale, isMap] = [textScale(this.surface), panel.kind === "map"];
    const [field, axes] = isMap ? frameMap(panel, size, scale) : framePlot(panel, parts, size, scale);
    Object.assign(this, { panel, parts, field });
    setHtml(this.axes, axes);
    const [x, y, width, height] = isMap ? [0, 0, ...size] : [field.left, field.top, field.width, field.height];
    for (const [name, value] of Object.entries({ x, y, width, height })) this.clip.setAttribute(name, value);
    if (isMap) this.paint();
    // In a plot, words may stand outside the axes.
    const marks = panel.marks.map((number) => parts[number]);
    const free = (mark) => !isMap && mark.kind === "text";
    this.fill(this.marks, marks.filter((mark) => !free(mark)), scale);
    this.fill(this.labels, marks.filter(free), scale);
  }

  fill(layer, marks, scale) {
    const where = JSON.stringify([this.field, scale]);
    while (layer.children.length > marks.length) layer.lastChild.remove();
    marks.forEach((mark, at) => {
      const group = layer.children[at] ?? layer.appendChild(document.createElementNS(layer.namespaceURI, "g"));
      if (group.mark !== mark || group.where !== where) Object.assign(group, { mark, where, innerHTML: markSvg(mark, this.parts, this.field, scale) });
    });
  }

  paint() {
    const { panel, parts, field, areas } = this;
    const shapes = parts[panel.areas];
    if (this.shapes !== shapes) {
      this.shapes = shapes;
      areas.innerHTML = shapes.map((moves, row) => `<path data-row="${row}" d="${pathThrough(placesOf(moves))}"/>`).join("");
      areas.style.strokeWidth = Math.min(1.2, Math.max(0.3, 7 / Math.sqrt(shapes.length)));
    }
    areas.setAttribute("transform", `matrix(${field.across} 0 0 ${-field.up} ${field.left} ${field.top + field.height})`);
    parts[panel.classes].forEach((kind, row) => {
      const [area, color] = [areas.children[row], parts[panel.palette][kind]];
      if (area.color !== color) area.style.fill = area.color = color;
    });
  }

  // Says what the mouse is on: the row of the data, if any, and the place as shares of the field.
  locate({ clientX, clientY, target }) {
    if (!this.field) return {};
    const box = this.surface.getBoundingClientRect();
    const [x, y] = [clientX - box.left, clientY - box.top];
    let [row, least] = [undefined, NEAR];
    if (this.panel.places === undefined) row = target.dataset?.row;
    else {
      placesOf(this.parts[this.panel.places]).map(this.field.pixel).forEach((place, at) => {
        const gap = place ? Math.hypot(place[0] - x, place[1] - y) : Infinity;
        if (gap < least) [row, least] = [at, gap];
      });
    }
    return { row, share: this.field.share(x, y) };
  }
}

class TableDrawing {
  constructor(surface) {
    this.box = surface.appendChild(make("div", "tk-table"));
  }

  show(panel, parts) {
    const body = panel.rows.map((row) => parts[row]).join("");
    setHtml(this.box, `<table><thead>${parts[panel.header]}</thead><tbody>${body}</tbody><tfoot>${parts[panel.footer]}</tfoot></table>`);
  }

  locate({ target }) {
    const cell = target.closest("tbody td");
    return cell ? { row: cell.parentElement.sectionRowIndex * cell.parentElement.cells.length + cell.cellIndex } : {};
  }
}
