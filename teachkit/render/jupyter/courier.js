// Hands the updates that courier.py collected to the parts, all before the next paint.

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

// Sets an HTML widget's value silently, or each view would rebuild itself, and returns what the views show.
async function contentsAfter(model, value) {
  model.attributes.value = value;
  return (await Promise.all(Object.values(model.views ?? {}))).map((view) => view.content);
}

async function showHtml(model, value) {
  for (const content of await contentsAfter(model, value)) morph(content, parsed(value));
}

// The rows are numbered from 1, and each lacks its first three letters.
async function showRows(model, rows) {
  const value = Object.assign(model.get("value").split("<tr"), rows).join("<tr");
  for (const content of await contentsAfter(model, value)) {
    const shown = content.querySelectorAll("tr");
    for (const [at, row] of Object.entries(rows)) shown[at - 1]?.replaceWith(parsed(`<tr${row}`).firstChild);
  }
}

function deliver(manager, updates, buffers) {
  const remaining = [...buffers];
  const deliveries = updates.map(async ({ model: id, data, rows }) => {
    const own = remaining.splice(0, data?.buffer_paths.length ?? 0);
    const model = await manager.get_model(id); // this fails if it has been closed since
    if (rows) await showRows(model, rows);
    else if (model.name === "HTMLModel" && String(Object.keys(data.state)) === "value") await showHtml(model, data.state.value);
    else await model._handle_comm_msg({ content: { data }, buffers: own });
  });
  return Promise.allSettled(deliveries);
}
