// Jupyter keeps every comm, even a closed one, and through its listeners the model and all its views.

const watched = new WeakSet();

// Yields a model, and every open one that it holds.
function* modelsIn(value, seen = new Set()) {
  if (!value || typeof value !== "object" || seen.has(value)) return;
  seen.add(value);
  if (value.comm) yield value;
  const plain = Array.isArray(value) || value.constructor === Object;
  for (const part of Object.values(value.comm ? value.attributes : plain ? value : [])) yield* modelsIn(part, seen);
}

function nothing() {}

async function freeOnClosing(manager, id) {
  for (const model of modelsIn(await manager.get_model(id).catch(() => null))) {
    if (watched.has(model)) continue;
    watched.add(model);
    model.once("comm:close", () => {
      model.comm?.on_msg(nothing);
      model.comm?.on_close(nothing);
    });
  }
}
