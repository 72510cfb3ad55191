// A widget's own controls. Each choice names the variant that it leads to.

function button(name, text, onclick, more = "") {
  return make("button", `jupyter-button tk-do-${name} ${more}`, { type: "button", textContent: text, title: text, onclick });
}

const labelled = (className, text, ...parts) => make("label", `widget-inline-hbox ${className}`, {}, make("span", "widget-label", { textContent: text }), ...parts);

// Each makes its element once, and returns it with a function that shows a control in it.
const CONTROLS = {
  menu({ label }, go, words) {
    const menu = make("select", "", { onchange: () => go(Number(menu.value)) });
    const show = ({ choices, chosen, others }) => {
      const rest = others ? [make("option", "", { textContent: words.others, disabled: true })] : [];
      menu.replaceChildren(...choices.map(([text, to], at) => new Option(text, to, false, at === chosen)), ...rest);
    };
    return [labelled("widget-dropdown", label, menu), show];
  },

  buttons({ label }, go) {
    const row = make("div", "");
    const show = ({ choices, chosen }) => {
      while (row.children.length > choices.length) row.lastChild.remove();
      choices.forEach(([text, to], at) => {
        const one = row.children[at] ?? row.appendChild(button("choose", ""));
        Object.assign(one, { textContent: text, onclick: () => go(to), ariaPressed: at === chosen });
        one.classList.toggle("mod-active", at === chosen);
      });
    };
    return [make("div", "widget-toggle-buttons", {}, make("span", "widget-label", { textContent: label }), row), show];
  },

  slider({ label }, go) {
    const [handle, readout] = [make("input", "", { type: "range" }), make("output", "")];
    const show = ({ choices, chosen }) => {
      Object.assign(handle, { max: choices.length - 1, value: chosen, oninput: () => go(choices[handle.value][1]) });
      readout.textContent = handle.ariaValueText = choices[chosen][0];
    };
    return [labelled("tk-slider", label, handle, readout), show];
  },

  toggle({ label }, go) {
    const box = make("input", "", { type: "checkbox" });
    const show = ({ on, to }) => Object.assign(box, { checked: on, onchange: () => go(to) });
    return [make("div", "widget-checkbox", {}, make("label", "", {}, box, label)), show];
  },

  action({ option, label }, go) {
    const one = button(option, label, null, option === "reseed" ? "tk-icon" : "");
    return [one, ({ to }) => (one.onclick = () => go(to))];
  },
};

class ControlRow {
  views = new Map();

  constructor(box, go, words) {
    Object.assign(this, { box, go, words });
    this.more = button("more", words.more, () => this.show(this.controls, !this.open), "tk-worded");
  }

  show(controls, open = this.open) {
    const old = this.views;
    Object.assign(this, { controls, open, views: new Map() });
    const boxes = controls.map((control) => {
      const key = JSON.stringify([control.kind, control.option, control.label]);
      const view = old.get(key) ?? CONTROLS[control.kind](control, this.go, this.words);
      const [box, show] = view;
      this.views.set(key, view);
      if (view.shown !== control) show((view.shown = control));
      box.classList.add("jupyter-widgets", `tk-option-${control.option}`);
      box.hidden = control.more && !open;
      for (const part of [box, ...box.querySelectorAll("select, input, button")]) part.disabled = control.disabled;
      return box;
    });
    this.more.textContent = this.more.title = open ? this.words.less : this.words.more;
    this.more.classList.toggle("tk-open", Boolean(open));
    const [first, rest] = [false, true].map((away) => boxes.filter((_box, at) => controls[at].more === away));
    const wanted = rest.length ? [...first, this.more, ...rest] : first;
    // What stays is not moved, or a slider would be dropped in the middle of a drag.
    [...this.box.children].forEach((box) => wanted.includes(box) || box.remove());
    wanted.forEach((box, at) => this.box.children[at] === box || this.box.insertBefore(box, this.box.children[at] ?? null));
  }

  // After a choice that led nowhere, each control goes back.
  restore() {
    this.views.forEach((view) => view[1](view.shown));
  }
}
