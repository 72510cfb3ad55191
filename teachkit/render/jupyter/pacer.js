// Decides when to ask the kernel for each frame of an animation.
// A near kernel is asked for one at a time. A far one is asked for as many as fit in a round trip, so that they
// arrive at the animation's own pace. A frame counts until it is shown, so a slow page is never flooded.

const FAR = 80; // milliseconds of a round trip that are spent on the way
const MOST_EVENING = 120; // milliseconds for which an early frame may wait, to keep in time with late ones
const MOST_AHEAD = 8; // live_view.py sends the pauses of so many steps

class Pacer {
  latency = Infinity;
  trips = []; // how long the last few frames took to come
  sentAt = new Map();
  asked = 0; // the highest serial that was asked for, or has come
  askedAt = 0;
  work = 0; // milliseconds for the kernel to make a frame
  drawing = 0; // and for the page to draw one
  newest = null;
  onShow = null;
  frozen = null;

  constructor(send, view) {
    Object.assign(this, { send, view });
  }

  get far() {
    return this.latency >= FAR && this.latency < Infinity;
  }

  // Notes a message as it comes, and returns the time before which it should not be shown.
  arrive(message) {
    if (message.paused === this.view) this.thaw(message);
    if (!message.maps) return 0;
    const [now, sent] = [performance.now(), this.sentAt.get(message.serial)];
    const [answers, playing] = [sent !== undefined && "work" in message, message.pauses.length > 0];
    this.sentAt.delete(message.serial);
    if (answers) {
      this.work += (1000 * message.work - this.work) / 4;
      this.latency = Math.min(this.latency, now - sent - 1000 * message.work);
      this.trips = [...this.trips.slice(-15), now - sent];
    }
    if (!playing) this.sentAt.clear();
    if (!this.newest?.pauses.length || now - this.askedAt > 500) this.askedAt = now;
    this.asked = playing ? Math.max(this.asked, message.serial) : message.serial;
    this.newest = message;
    return answers && this.far && 1000 * (message.pauses[0] ?? 0) < this.lead ? sent + this.lead : 0;
  }

  // The time from asking for a frame to showing it.
  get lead() {
    return Math.min(Math.max(...this.trips), this.latency + this.work + MOST_EVENING);
  }

  // Waits for a message's time, and tells whether it is to be seen, or was overtaken by Pause.
  async turnOf(message, due) {
    const wait = due - performance.now();
    if (wait > 1 && !this.lastOvertaken) await new Promise((done) => setTimeout(done, wait));
    await this.frozen?.ended;
    if (message === this.lastOvertaken) this.lastOvertaken = null;
    return !this.lastOvertaken;
  }

  shown(frame) {
    this.onShow = frame;
    this.plan();
  }

  drew(milliseconds) {
    this.drawing += (milliseconds - this.drawing) / 4;
  }

  plan() {
    this.stop();
    const pause = this.newest.pauses[this.asked - this.newest.serial];
    if (pause === undefined || this.frozen) return;
    const least = this.far ? Math.max(this.work, this.drawing, this.lead / (MOST_AHEAD - 1)) : 0;
    const period = Math.max(1000 * pause, least);
    const room = this.far ? Math.ceil(this.lead / period) + 1 : 1;
    if (this.asked - this.onShow.serial >= room) return;
    const due = this.askedAt + period;
    const wait = due - performance.now();
    if (wait > 0) this.timer = setTimeout(() => this.ask(due), wait);
    else this.ask(due);
  }

  // A timer that fires a little late does not put off the frames that follow.
  ask(due) {
    const now = performance.now();
    this.askedAt = this.far && now - due < 20 ? due : now;
    this.send({ type: "tick", serial: this.asked++ });
    this.sentAt.set(this.asked, now);
    this.plan();
  }

  stop() {
    clearTimeout(this.timer);
  }

  // Keeps the frame on show there, and calls a far kernel back to its step. Tells whether there was need to.
  freeze() {
    if (!this.far || this.frozen || this.lastOvertaken || !this.onShow?.pauses.length) return false;
    this.stop();
    const frozen = (this.frozen = {});
    frozen.ended = new Promise((end) => (frozen.end = end));
    this.send({ type: "pause", view: this.view, step: this.onShow.step });
    return true;
  }

  // A frame holds only what changed, so those that were on their way are still applied, with no paint between.
  thaw(answer) {
    this.lastOvertaken = answer;
    this.frozen?.end();
    this.frozen = null;
  }
}
