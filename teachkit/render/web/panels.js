// Lays out a frame's panels as panel_grid.py does, keeping the view of each one that stays.

class PanelView {
  constructor(kind, enlarge) {
    this.kind = kind;
    [this.title, this.legend, this.surface] = [make("div", ""), make("div", ""), make("div", "tk-surface")];
    this.enlarge = button("enlarge", "", enlarge, "tk-icon");
    const parts = [make("div", "tk-panel-title", {}, this.title), this.surface, make("div", "tk-legend", {}, this.legend), this.enlarge];
    this.box = make("div", `tk-panel tk-${kind}-panel tk-down`, {}, ...parts);
    this.drawing = kind === "table" ? new TableDrawing(this.surface) : new Drawing(this.surface, kind);
    this.surface.view = this;
  }

  word(panel, parts) {
    Object.assign(this, { panel, parts });
    setHtml(this.title, parts[panel.title]);
    setHtml(this.legend, parts[panel.legend]);
    this.box.style.minHeight = panel.height ? `${panel.height}px` : "";
    this.box.classList.toggle("tk-whole-row", panel.wholeRow);
    this.surface.className = `tk-surface tk-key-${panel.key}${panel.clicks === undefined ? "" : " tk-mode-click"}`;
    this.surface.firstChild.setAttribute("aria-label", this.title.textContent);
  }

  draw() {
    this.drawing.show(this.panel, this.parts);
  }
}

class Panels {
  box = make("div", "tk-panels jupyter-widgets tk-across");
  views = new Map();
  sizes = new ResizeObserver((changes) => changes.forEach(({ target }) => target.view.draw()));

  constructor(words) {
    this.words = words;
  }

  enlarge(key) {
    this.enlarged = key === this.enlarged ? null : key;
    this.show(this.layout, this.parts);
  }

  show(layout, parts) {
    Object.assign(this, { layout, parts });
    const leaves = (item) => item.items?.flatMap(leaves) ?? [item];
    const alone = leaves(layout).find((item) => parts[item.panel].key === this.enlarged);
    const [shown, old] = [alone ? { items: [{ ...alone, weight: 1 }] } : layout, this.views];
    this.views = new Map();
    for (const panel of leaves(shown).map((item) => parts[item.panel])) {
      const view = old.get(panel.key)?.kind === panel.kind ? old.get(panel.key) : new PanelView(panel.kind, () => this.enlarge(panel.key));
      this.views.set(panel.key, view);
      view.word(panel, parts);
      view.box.classList.toggle("tk-enlarged", Boolean(alone));
      view.enlarge.disabled = leaves(layout).length < 2;
      view.enlarge.title = view.enlarge.textContent = alone ? this.words.showAll : this.words.enlarge;
    }
    const outline = JSON.stringify(shown, (name, value) => (name === "panel" ? parts[value].key + parts[value].kind : value));
    if (outline !== this.outline) this.arrange(shown, outline);
    this.views.forEach((view) => view.draw());
    keepFocusInSight(this.box);
  }

  arrange(shown, outline) {
    const boxOf = (item) => {
      const box = item.items
        ? make("div", `tk-group ${item.column ? "tk-down" : "tk-across"}`, {}, ...item.items.map(boxOf))
        : this.views.get(this.parts[item.panel].key).box;
      box.style.flex = `${item.weight} 1 0px`;
      return box;
    };
    this.outline = outline;
    this.box.replaceChildren(...shown.items.map(boxOf));
    // fit.css puts the panels in two columns, or many in three, where a table takes two cells.
    const views = [...this.views.values()].filter((view) => !view.panel.wholeRow);
    const many = views.length > 4;
    const cells = views.length + many * views.filter((view) => view.kind === "table").length;
    this.box.classList.toggle("tk-many", many);
    this.sizes.disconnect();
    for (const view of this.views.values()) {
      view.box.classList.toggle("tk-odd", view === views[0] && cells % (many ? 3 : 2) > 0);
      this.sizes.observe(view.surface);
    }
  }
}
