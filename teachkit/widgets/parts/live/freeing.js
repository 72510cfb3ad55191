// Cuts the ties by which other libraries would keep a closed widget's parts in the page for good.

const watched = new WeakSet();

// Yields a model, and every open one that it holds.
function* modelsIn(value, seen = new Set()) {
  if (!value || typeof value !== "object" || seen.has(value)) return;
  seen.add(value);
  if (value.comm) yield value;
  const plain = Array.isArray(value) || value.constructor === Object;
  for (const part of Object.values(value.comm ? value.attributes : plain ? value : [])) yield* modelsIn(part, seen);
}

function forgetListeners({ comm }) {
  comm?.on_msg(nothing);
  comm?.on_close(nothing);
}

function nothing() {}

async function loosenTies(manager, id) {
  for (const model of modelsIn(await manager.get_model(id).catch(() => null))) {
    // JupyterLab keeps every comm, even a closed one, and through its listeners the model and its views.
    if (!watched.has(model)) watched.add(model.once("comm:close", () => forgetListeners(model)));
    // Each bqplot figure has a tooltip, unused here, that listens to the window.
    if (model.name !== "FigureModel") continue;
    for (const view of await Promise.all(Object.values(model.views ?? {}))) view.popper?.disableEventListeners();
  }
}
