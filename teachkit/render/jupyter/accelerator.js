// The page's side of accelerator.py: it hands a frame's updates to the parts, all before the next paint, and
// frees what Jupyter and ipyleaflet would keep. It needs their private members, so page.js also works without it.

// Make one element's content like another's, touching only what differs.
function morph(old, wanted) {
  const [olds, news] = [[...old.childNodes], [...wanted.childNodes]];
  olds.slice(news.length).forEach((node) => node.remove());
  news.forEach((node, at) => {
    const before = olds[at];
    if (!before) old.append(node);
    else if (before.isEqualNode(node)) return;
    else if (before.nodeType === Node.TEXT_NODE && node.nodeType === Node.TEXT_NODE) before.data = node.data;
    else if (before.cloneNode().isEqualNode(node.cloneNode())) morph(before, node);
    else before.replaceWith(node);
  });
}

const parsed = (innerHTML) => Object.assign(document.createElement("template"), { innerHTML }).content;

const viewsOf = (model) => Promise.all(Object.values(model.views));

// Patches what an HTML widget's views show, and sets its value silently, or each would rebuild itself.
async function patchHtml(model, value, patch) {
  for (const view of await viewsOf(model)) patch(view.content);
  model.attributes.value = value;
}

// The rows are numbered from 1.
function patchRows(model, rows) {
  let count = 0;
  return patchHtml(model, model.get("value").replace(/<tr[ >].*?<\/tr>/gs, (old) => rows[++count] ?? old), (content) => {
    const shown = content.querySelectorAll("tr");
    for (const [at, row] of Object.entries(rows)) shown[at - 1]?.replaceWith(parsed(row).firstChild);
  });
}

const update = (model, data, buffers) => model._handle_comm_msg({ content: { data: { method: "update", ...data } }, buffers });

// Yields a model, and every open one that it holds.
function* modelsIn(value, seen = new Set()) {
  if (!value || typeof value !== "object" || seen.has(value)) return;
  seen.add(value);
  if (value.comm) yield value;
  const plain = Array.isArray(value) || value.constructor === Object;
  for (const part of Object.values(value.comm ? value.attributes : plain ? value : [])) yield* modelsIn(part, seen);
}

const watchedModels = new WeakSet();

function nothing() {}

class Accelerator {
  // Returns one if a trial update reaches the widget's own box, whose view can be found; and otherwise null.
  static async start(script, boxId, root) {
    try {
      const box = await script.widget_manager.get_model(boxId);
      await update(box, { state: { trial: 7 }, buffer_paths: [] }, []);
      const works = box.get("trial") === 7 && delete box.attributes.trial && (await viewsOf(box)).some((view) => view.el === root);
      return works ? Object.assign(new Accelerator(), { manager: script.widget_manager, box }) : null;
    } catch {
      return null;
    }
  }

  // Returns nothing for a model that has been closed since the frame was made.
  async find(id) {
    return Promise.resolve(this.manager.get_model(id)).catch(nothing);
  }

  // Fails if any part could not be updated, but only once the others are done.
  async deliver(updates, buffers) {
    const remaining = [...buffers];
    const deliveries = updates.map(async ({ model: id, rows, ...data }) => {
      const own = remaining.splice(0, data.buffer_paths?.length ?? 0);
      const model = await this.find(id);
      if (!model?.comm) return;
      if (rows) await patchRows(model, rows);
      else if (model.name !== "HTMLModel") await update(model, data, own);
      else await patchHtml(model, data.state.value, (content) => morph(content, parsed(data.state.value)));
    });
    const failed = (await Promise.allSettled(deliveries)).find(({ status }) => status === "rejected");
    if (failed) throw failed.reason;
  }

  // Jupyter keeps every comm, even a closed one, and through its listeners the model and all its views.
  freePartsOnClosing() {
    for (const model of modelsIn(this.box)) {
      if (watchedModels.has(model)) continue;
      watchedModels.add(model);
      model.once("comm:close", () => {
        model.comm?.on_msg?.(nothing);
        model.comm?.on_close?.(nothing);
      });
    }
  }

  // ipyleaflet does not free Leaflet's map when its view goes. This returns a function that does.
  async releaserOf(id, container) {
    const views = await this.find(id).then(viewsOf).catch(() => []);
    const leaflet = views.map((view) => view.obj).find((map) => map?.getContainer?.() === container);
    return () => {
      leaflet?.off("moveend").off("movestart").off("zoomend");
      setTimeout(() => leaflet && !container.isConnected && leaflet.remove(), 2000);
    };
  }
}
