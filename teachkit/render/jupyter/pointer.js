// Reports the mouse to the kernel one event at a time, merging moves while an answer is awaited.

function named(element, prefix) {
  return [...element.classList].find((name) => name.startsWith(prefix))?.slice(prefix.length);
}

// Pixels from a map's anchor, shares of a plot's area, or a table's column and row.
function placeIn(surface, { clientX, clientY, target }) {
  const anchor = surface.querySelector(".tk-anchor")?.getBoundingClientRect();
  if (anchor) return [clientX - anchor.left, clientY - anchor.top];
  const area = surface.querySelector(".plotarea_background")?.getBoundingClientRect();
  if (area) return [(clientX - area.left) / area.width, (clientY - area.top) / area.height];
  const cell = target?.closest("tbody td");
  return cell ? [cell.cellIndex, cell.parentElement.sectionRowIndex] : null;
}

class Mouse {
  waiting = [];

  constructor(root, layer, send, signal) {
    Object.assign(this, { root, send });
    this.tip = layer.appendChild(Object.assign(document.createElement("div"), { className: "tk-tip", hidden: true }));
    this.band = svg("polygon", svg("svg", layer, { class: "tk-band" }));
    const on = (target, type, handle) => target.addEventListener(type, handle.bind(this), { capture: true, signal });
    on(root, "pointerdown", this.press);
    on(root, "pointermove", this.hover);
    on(window, "pointermove", this.drag);
    on(window, "pointerup", this.release);
    on(window, "pointercancel", () => this.release(this.held?.last, true));
    root.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.leave(), { signal });
    // Leaflet must not pan under a gesture of ours, nor under one finger, which scrolls the page. Two zoom and pan.
    on(root, "mousedown", (event) => this.held?.ours && event.stopPropagation());
    on(root, "touchstart", (event) => event.touches.length === 1 && this.surfaceOf(event) && event.stopPropagation());
  }

  surfaceOf(event) {
    return event.target.closest(".leaflet-control, .tk-credit") ? null : event.target.closest(".tk-surface");
  }

  press(event) {
    const surface = this.surfaceOf(event);
    if (!surface || event.button !== 0) return this.leave();
    if (!event.isPrimary) return this.release(this.held?.last ?? event, true);
    const mode = event.ctrlKey || event.altKey ? "none" : named(surface, "tk-mode-");
    const ours = ["drag", "brush", "lasso"].includes(mode);
    this.held = { surface, mode, ours, trail: [event], last: event, moved: false };
    this.leave();
    if (ours || event.pointerType === "touch") event.stopPropagation();
    if (mode === "drag") this.report("press", surface, event);
  }

  drag(event) {
    if (!this.held) return;
    const { surface, mode, trail } = this.held;
    const gap = (other) => Math.hypot(event.clientX - other.clientX, event.clientY - other.clientY);
    this.held.moved ||= gap(trail[0]) > (event.pointerType === "touch" ? 8 : 3);
    this.held.last = event;
    if (!this.held.moved) return;
    if (mode === "drag") this.report("drag", surface, event);
    if (mode === "lasso" && gap(trail.at(-1)) > 6) this.outline((this.held.corners = trail.push(event) && trail));
    if (mode === "brush") {
      const corner = ({ clientX }, { clientY }) => ({ clientX, clientY });
      this.outline((this.held.corners = [trail[0], corner(event, trail[0]), event, corner(trail[0], event)]));
      this.report("select", surface, event, this.held.corners);
    }
  }

  // A gesture is cancelled when the browser takes it for a scroll, or a second finger comes down.
  release(event, cancelled = false) {
    if (!this.held) return;
    const { surface, mode, moved, corners } = this.held;
    this.held = null;
    this.outline([]);
    if (mode === "drag") this.report("release", surface, event);
    if (cancelled) return;
    if (!["none", "drag"].includes(mode) && !moved) this.report("click", surface, event);
    if (mode === "lasso" && corners) this.report("select", surface, event, corners);
    if (event.pointerType === "touch" && !moved) this.hover(event); // a tap also asks for the name and value
  }

  hover(event) {
    const surface = this.surfaceOf(event);
    if (!surface || this.held) return this.leave();
    this.over = event;
    this.report("hover", surface, event);
  }

  leave() {
    this.over = null;
    this.tip.hidden = true;
  }

  inRoot({ clientX, clientY }) {
    const box = this.root.getBoundingClientRect();
    return [clientX - box.left, clientY - box.top];
  }

  outline(corners) {
    this.band.setAttribute("points", corners.map((corner) => this.inRoot(corner)).join(" "));
  }

  report(kind, surface, event, corners = []) {
    const at = placeIn(surface, event);
    if (!at?.every(Number.isFinite)) return;
    const last = this.waiting.at(-1)?.kind;
    if (last === "hover" || (last === kind && ["drag", "select"].includes(kind))) this.waiting.pop();
    const path = corners.map((corner) => placeIn(surface, corner));
    this.waiting.push({ type: "pointer", panel: named(surface, "tk-key-"), kind, at, path, shift: event.shiftKey });
    if (!this.busy) this.answered("", true);
  }

  answered(text, keepTip = false) {
    if (!keepTip) this.showTip(text);
    this.busy = this.waiting.length > 0;
    if (this.busy) this.send(this.waiting.shift());
  }

  showTip(text) {
    this.tip.hidden = !(text && this.over);
    if (this.tip.hidden) return;
    const [x, y] = this.inRoot(this.over);
    this.tip.textContent = text;
    const left = Math.max(0, Math.min(x + 14, this.root.clientWidth - this.tip.offsetWidth - 4));
    this.tip.style.transform = `translate(${left}px, ${y + 18}px)`;
  }
}
