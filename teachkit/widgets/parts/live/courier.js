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

function showHtml(model, value) {
  model.attributes.value = value; // silently, or each view would rebuild itself
  for (const view of Object.values(model.views ?? {})) {
    view.then(({ content }) => morph(content, Object.assign(document.createElement("template"), { innerHTML: model.get("value") }).content));
  }
}

function deliver(manager, updates, buffers) {
  const remaining = [...buffers];
  const deliveries = updates.map(async ({ model: id, data }) => {
    const own = remaining.splice(0, data.buffer_paths.length);
    const model = await manager.get_model(id).catch(() => null); // it may have been closed since
    if (model?.name === "HTMLModel" && String(Object.keys(data.state)) === "value") showHtml(model, data.state.value);
    else await model?._handle_comm_msg({ content: { data }, buffers: own });
  });
  return Promise.allSettled(deliveries);
}
