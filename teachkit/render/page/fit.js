// Tells fit.css how much room the widget has.

const NARROW = 520; // pixels of width: below this the panels are stacked
const MEDIUM = 800; // and below this they stand in two or three columns
const SHORT = 632; // pixels of height

function fitToBox(root, signal) {
  const scroller = root.closest(".jp-WindowedPanel-outer, #site");
  const measure = () => {
    if (!root.offsetWidth) return;
    const inFrame = window.top !== window; // which may grow with the widget, as Colab's does
    const scrolls = scroller?.clientHeight && scroller.clientHeight < window.innerHeight;
    const room = scrolls ? scroller.clientHeight : inFrame ? 2 * SHORT : window.innerHeight;
    root.dataset.width = root.offsetWidth < NARROW ? "narrow" : root.offsetWidth < MEDIUM ? "medium" : "wide";
    root.toggleAttribute("data-short", room < SHORT);
    root.style.setProperty("--tk-room", `${room}px`);
  };
  const observer = new ResizeObserver(() => requestAnimationFrame(measure));
  for (const box of [root, scroller]) if (box) observer.observe(box);
  window.addEventListener("resize", measure, { signal });
  signal.addEventListener("abort", () => observer.disconnect());
  measure();
}

// The writing in a plot or map grows with the widget's text, though more slowly, so that labels keep apart.
function textScale(surface) {
  const size = parseFloat(getComputedStyle(surface.parentElement).fontSize) / 13;
  const scale = Math.round(20 * Math.max(1, 1 + 0.75 * (size - 1))) / 20;
  surface.style.setProperty("--tk-plot-text", scale);
  return scale;
}

// Scrolls each table to its lit row.
function keepFocusInSight(root) {
  for (const row of root.querySelectorAll(".tk-table .tk-focus")) {
    const table = row.closest(".tk-table");
    const [inner, outer] = [row.getBoundingClientRect(), table.getBoundingClientRect()];
    table.scrollTop += Math.max(0, inner.bottom + 2 * inner.height - outer.bottom) + Math.min(0, inner.top - 2 * inner.height - outer.top);
  }
}
