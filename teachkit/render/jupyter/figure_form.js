// The page's side of figure_form.py. It is built when it is opened, and keeps what was typed for the next time.

class FigureForm {
  constructor(root, holder, send) {
    Object.assign(this, { root, holder, send, typed: new Map(), last: {} });
  }

  open({ words, panels, panel, source, kinds, hasFormula }) {
    const make = (tag, properties, ...children) => {
      const made = Object.assign(document.createElement(tag), properties);
      made.append(...children);
      return made;
    };
    const menu = (name, choices) => make("select", { name }, ...choices.map(([value, text]) => new Option(text, value)));
    const field = (input) => make("label", {}, make("span", {}, words[input.name]), input);
    const fields = (this.fields = {
      panel: menu("panel", panels.map(({ key, label }) => [key, label])),
      title: make("textarea", { name: "title", rows: 3 }),
      source: make("textarea", { name: "source", rows: 3, placeholder: words.example }),
      kind: menu("kind", kinds),
      formula: make("input", { name: "formula", type: "checkbox", disabled: !hasFormula, checked: hasFormula && this.last.formula }),
    });
    const close = make("button", { type: "button", onclick: () => dialog.close() }, words.close);
    this.status = make("p", { role: "status" });
    this.preview = make("img", { alt: words.preview, hidden: true });
    const form = make("form", {}, make("h2", {}, words.heading), ...Object.values(fields).map(field));
    form.append(make("div", {}, make("button", { type: "submit" }, words.download), close), this.status);
    const dialog = make("dialog", { className: "tk-figure-form", ariaLabel: words.heading }, form, make("div", {}, this.preview));
    this.dialog?.remove();
    Object.assign(this, { dialog, words, waiting: false, wanted: new Set() });

    // What is typed stands in for one default text, so a title never strays to another picture.
    const defaults = () => ({ title: panels.find(({ key }) => key === fields.panel.value).title, source });
    const fill = () => Object.entries(defaults()).forEach(([name, text]) => (fields[name].value = this.typed.get(name + text) ?? text));
    let timer;
    form.addEventListener("input", ({ target }) => {
      const typing = target.name in defaults();
      if (typing) this.typed.set(target.name + defaults()[target.name], target.value);
      if (target === fields.panel) fill();
      if (target === fields.kind) return;
      clearTimeout(timer);
      timer = setTimeout(() => this.ask("preview"), typing ? 700 : 0);
    });
    form.addEventListener("submit", (event) => (event.preventDefault(), this.ask("file")));
    dialog.addEventListener("keydown", (event) => {
      event.stopPropagation(); // the classic notebook listens above
      if (event.key === "Enter" && !event.shiftKey && event.target.matches("textarea")) event.preventDefault(), form.requestSubmit();
      if (event.key === "Escape") event.preventDefault(), dialog.close();
    });
    // JupyterLab's own menu has no Paste for a field, and its cells take the focus at a click.
    for (const type of ["contextmenu", "mousedown"]) dialog.addEventListener(type, (event) => event.stopPropagation());
    dialog.addEventListener("close", () => {
      clearTimeout(timer);
      this.last = this.values();
      this.wanted.delete("preview");
      URL.revokeObjectURL(this.preview.src);
      dialog.remove();
      (this.root.classList.contains("tk-by-keyboard") ? this.root.querySelector(".tk-save select") : this.root)?.focus({ preventScroll: true });
    });

    fields.panel.value = panel;
    fields.kind.value = this.last.kind ?? kinds[0][0];
    fill();
    this.holder.append(dialog);
    dialog.showModal();
    this.ask("preview");
  }

  values() {
    return Object.fromEntries(Object.entries(this.fields).map(([name, one]) => [name, name === "formula" ? one.checked : one.value]));
  }

  // One request at a time, and a file before a preview.
  ask(what) {
    if (what) this.wanted.add(what);
    const next = ["file", "preview"].find((one) => this.wanted.has(one));
    if (this.waiting || !next) return;
    this.wanted.delete(next);
    this.waiting = true;
    this.dialog.ariaBusy = "true";
    if (next === "file") this.say(this.words.working);
    this.send({ ...this.values(), preview: next === "preview" });
  }

  receive({ error, name, saved }, content) {
    this.waiting = false;
    this.dialog.ariaBusy = "false";
    if (error) this.say(error, "tk-refused");
    else if (name) download(name, content), this.say(saved);
    else if (this.dialog.open) {
      if (this.status.className) this.say("");
      URL.revokeObjectURL(this.preview.src);
      Object.assign(this.preview, { src: URL.createObjectURL(new Blob([content], { type: "image/png" })), hidden: false });
    }
    this.ask();
  }

  say(textContent, className = "") {
    Object.assign(this.status, { textContent, className });
  }
}
