// The keys that step a widget. A control that was reached with Tab keeps its own keys. One that was only
// clicked does not, or → would change the last menu and Space would press the last button.

const KEYS = { ArrowRight: "next", PageDown: "next", ArrowLeft: "back", PageUp: "back", Home: "reset", End: "end", " ": "play" };

function listenToKeys(root, send, signal) {
  const presenting = () => root.closest(".tk-presenting");
  const byKeyboard = () => root.classList.contains("tk-by-keyboard");
  const inDialog = (target) => Boolean(target.closest?.("dialog")); // which has all its own keys
  const takeFocus = () => root.focus({ preventScroll: true });

  const controlNeeds = ({ target, key }) => {
    if (key.startsWith("Page")) return false; // a presenter's clicker
    if (target.closest("textarea, input:not([type=checkbox], [type=file])")) return true;
    if (target.closest(".noUi-handle, .ui-slider-handle")) return key !== " " && (byKeyboard() || !presenting());
    return byKeyboard() && Boolean(target.closest(key === " " ? "button, a, input, select" : "select"));
  };

  // Escape undoes one thing: an enlarged panel, then in the gallery the widget, and in a notebook the focus.
  const escape = () => {
    const way = root.querySelector(".tk-enlarged .tk-do-enlarge") ?? presenting()?.querySelector(".tk-do-gallery");
    if (way) way.click();
    else root.closest(".jp-Cell[tabindex], .cell[tabindex]")?.focus({ preventScroll: true });
  };

  const press = (event) => {
    const { target, key } = event;
    if (inDialog(target)) return;
    if (key === "Tab") root.classList.add("tk-by-keyboard");
    if (!(root.contains(target) || presenting()) || event.altKey || event.ctrlKey || event.metaKey) return;
    if (key !== "Escape" && (!KEYS[key] || controlNeeds(event))) return;
    event.preventDefault();
    event.stopPropagation();
    if (key === "Escape") return escape();
    if (!byKeyboard()) takeFocus();
    send({ type: "key", where: KEYS[key] });
  };

  const on = (target, type, handle) => target.addEventListener(type, handle, { capture: true, signal });
  root.tabIndex = 0;
  on(window, "keydown", press);
  on(window, "pointerdown", () => root.classList.remove("tk-by-keyboard"));
  on(root, "change", ({ target }) => byKeyboard() || inDialog(target) || (target.matches("select, [type=text]") && setTimeout(takeFocus)));
  on(root, "keyup", ({ target, key }) => key === "Enter" && target.matches("input") && !byKeyboard() && !inDialog(target) && takeFocus());
  // The button goes with its panel, and the keys must go on working.
  on(root, "click", ({ target }) => target.closest(".tk-do-enlarge, .tk-do-reveal, .tk-do-stop, .tk-do-resume") && takeFocus());
}
