// JupyterLab takes single letters for commands (A adds a cell), so a widget with the focus must keep them.
// This gives back the keys that belong to the notebook all the same: Ctrl+S and its like, and those that run a cell.

function leaveShortcutsToNotebook(root, signal) {
  const route = (event) => {
    if (!root.contains(event.target)) return;
    const { key, code, keyCode, shiftKey, ctrlKey, altKey, metaKey } = event;
    const cell = root.closest(".jp-Cell[tabindex], .cell[tabindex]");
    const editsText = event.target.matches("input, textarea") && /^([acvxyz]|Arrow.*|Backspace|Delete|Home|End)$/i.test(key);
    event.target.toggleAttribute("data-lm-suppress-shortcuts", editsText || !(ctrlKey || metaKey));
    if (event.target.closest("dialog")) return; // running the cell would lose what was typed
    if (!cell || key !== "Enter" || !(shiftKey || ctrlKey || altKey || metaKey)) return;
    event.preventDefault(); // or it would press the last button again
    event.stopPropagation();
    cell.focus({ preventScroll: true });
    const again = { key, code, keyCode, which: keyCode, shiftKey, ctrlKey, altKey, metaKey, bubbles: true, cancelable: true };
    cell.dispatchEvent(new KeyboardEvent("keydown", again));
  };
  window.addEventListener("keydown", route, { capture: true, signal });
}
