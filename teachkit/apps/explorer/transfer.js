// The page's side of transfer.py. Each piece of an upload waits for the kernel's reply to the one before.

const PIECE = 2 ** 21;

export default {
  render({ model, el }) {
    const life = new AbortController();
    const { signal } = life;
    const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, hidden: true });
    const button = Object.assign(document.createElement("button"), { type: "button" });
    el.append(button, input);
    let [reply, turn, exporting] = [null, 0, false];

    const label = (share) => {
      button.textContent = model.get("data").label + (typeof share === "number" ? ` ${Math.round(100 * share)}%` : "");
      button.title = model.get("data").hint;
    };
    const ask = (message, buffers) =>
      new Promise((resolve) => {
        reply = resolve;
        model.send(message, undefined, buffers);
      });

    async function upload(files) {
      if (!files.length) return;
      const mine = ++turn; // a newer upload replaces this one
      const total = files.reduce((sum, file) => sum + file.size, 0) || 1;
      let sent = 0;
      try {
        label(0);
        let ok = await ask({ type: "begin", files: files.map(({ name, size }) => ({ name, size })) });
        for (const [index, file] of files.entries()) {
          for (let start = 0; ok && start < file.size; start += PIECE) {
            const piece = await file.slice(start, start + PIECE).arrayBuffer();
            ok = mine === turn && (await ask({ type: "piece", file: index }, [piece]));
            label((sent += piece.byteLength) / total);
          }
        }
        if (ok && mine === turn) await ask({ type: "end" });
      } catch {
        await ask({ type: "failed" });
      } finally {
        label();
      }
    }

    const receive = (message, buffers) => {
      if (message.type === "reply") reply?.(message.ok);
      if (message.type !== "download") return;
      if (el.isConnected && (exporting || document.hasFocus())) download(message.name, buffers[0]);
      exporting = false;
    };
    // A file goes to the page that asked for it, even if the focus has left, as it does Colab's frames.
    const onChange = ({ target }) => (exporting ||= Boolean(target.closest(".tk-export") && el.closest(".tk-explorer")?.contains(target)));
    const inside = (event) => el.closest(".tk-explorer")?.contains(event.target) && event.dataTransfer.types.includes("Files");
    const onDrag = (event) => {
      if (!inside(event)) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === "drop") upload([...event.dataTransfer.files]);
    };

    button.addEventListener("click", () => input.click());
    input.addEventListener("change", () => upload([...input.files]).then(() => (input.value = "")));
    for (const type of ["dragover", "drop"]) document.addEventListener(type, onDrag, { signal, capture: true });
    document.addEventListener("change", onChange, { signal, capture: true });
    model.on("msg:custom", receive);
    model.on("change:data", label);
    label();
    return () => {
      life.abort();
      model.off("msg:custom", receive);
      model.off("change:data", label);
    };
  },
};
