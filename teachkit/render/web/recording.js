// The frames that recording.py made of one widget, loaded as they are wanted.

async function unpack(address) {
  const script = make("script", "", { src: address });
  try {
    await new Promise((onload, onerror) => document.head.append(Object.assign(script, { onload, onerror })));
  } finally {
    script.remove();
  }
  const packed = Uint8Array.from(atob(script.packed), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

class Recording {
  files = new Map();

  constructor(folder, first) {
    Object.assign(this, { folder, first });
  }

  // A file's parts go on from those of an earlier one. One that failed to load is tried again next time.
  file(name, earlier) {
    if (!this.files.has(name)) {
      const loading = Promise.all([unpack(`${this.folder}/${name}`), earlier]);
      this.files.set(name, loading.then(([own, before]) => ({ ...own.content, parts: (before?.parts ?? []).concat(own.parts) })));
      loading.catch(() => this.files.delete(name));
    }
    return this.files.get(name);
  }

  // Variant 0 is the cell's own. A pick is what a click makes of a variant.
  async variant(number, pick = null) {
    const first = await this.file(this.first);
    const own = number ? await this.file(first.others[number - 1], first) : first;
    const { parts, picks } = pick === null ? own : await this.file(own.picked, own);
    return new Variant(pick === null ? own.variant : picks[pick], parts, number, pick);
  }
}

class Variant {
  constructor(recorded, parts, number, pick) {
    Object.assign(this, recorded, { parts, number, pick });
  }

  // Returns the place, among the frames, of the one that is nearest to a step.
  nearest(step, frames = this.frames) {
    const gaps = frames.map((frame) => Math.abs(frame.step - step));
    return this.frames.indexOf(frames[gaps.indexOf(Math.min(...gaps))]);
  }

  // Returns the step here that is at the same place in the same stage as a step of another variant.
  matching(other, step) {
    if (step === other.last && step > 0) return this.last;
    const [name, [start]] = Object.entries(other.stages).find(([, [from, count]]) => step >= from && step < from + count);
    const [from, count] = this.stages[name] ?? [];
    return count ? from + Math.min(step - start, count - 1) : step;
  }

  // Returns the frame that is about so many trials on from a step, or the last trial.
  afterTrials(step, more) {
    const [from, count] = this.stages[this.simulation];
    const later = this.frames.filter((frame) => frame.step > step && frame.step >= from && frame.step < from + count);
    return later.length ? this.nearest(Math.max(step, from - 1) + more, later) : null;
  }
}
