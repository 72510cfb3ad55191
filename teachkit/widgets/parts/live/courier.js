// Hands the updates that courier.py collected to the parts, all before the next paint.

// Make one element's content like another's, touching only what differs: a table of 100 rows is not laid out anew.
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

// When only some rows of a table differ, parse those alone. Returns whether that was enough.
function patchRows(content, before, after) {
  const [olds, news] = [before, after].map((html) => html.split(/(<tr.*?<\/tr>)/s));
  const rows = content.querySelectorAll("tr");
  if (!rows.length || olds.length !== 2 * rows.length + 1 || news.length !== olds.length) return false;
  if (news.some((between, at) => at % 2 === 0 && between !== olds[at])) return false;
  rows.forEach((row, at) => news[2 * at + 1] === olds[2 * at + 1] || row.replaceWith(parsed(news[2 * at + 1])));
  return true;
}

async function showHtml(model, value) {
  const views = await Promise.all(Object.values(model.views ?? {}));
  const before = model.get("value");
  model.attributes.value = value; // silently, or each view would rebuild itself
  for (const { content } of views) patchRows(content, before, value) || morph(content, parsed(value));
}

function deliver(manager, updates, buffers) {
  const remaining = [...buffers];
  const deliveries = updates.map(async ({ model: id, data }) => {
    const own = remaining.splice(0, data.buffer_paths.length);
    const model = await manager.get_model(id).catch(() => null); // it may have been closed since
    if (model?.name === "HTMLModel" && String(Object.keys(data.state)) === "value") await showHtml(model, data.state.value);
    else await model?._handle_comm_msg({ content: { data }, buffers: own });
  });
  return Promise.allSettled(deliveries);
}
