// The drawing in each row of a timeline. Lengths are percentages, so it fits any width.
import { h, svg } from "../dom.js";
import { DAY_MS, MINUTE_MS, day, instant } from "../time.js";
import { eventTitle } from "../words.js";

const [PUBLISHED_Y, PLANNED_Y] = [12, 28];
const DAY_STEPS = [1, 2, 3, 4, 7, 14, 21, 28, 56, 112];
const MOST_TICKS = 6;
const NEAR_MS = 3 * DAY_MS;
const NARROWEST_BAR = 0.008;

const stroke = (look, x1, x2, y, title) => svg(`line.${look}`, { x1, x2, y1: y, y2: y }, title && svg("title", title));
const block = (look, x, width, y) => svg(`rect.${look}`, { x, width, y: y - 5, height: 10, rx: 2 });
const cross = (x, y) => svg("svg", { x, y, overflow: "visible" }, svg("path.cross", { d: "M-5-5l10 10m0-10l-10 10" }));

export class Tracks {
  constructor(voyage, network, events) {
    const times = voyage.stops.flatMap(({ published, made }) => [published.arrival, published.departure, made?.arrival, made?.departure]);
    const instants = [network.asOf, ...times.filter(Boolean).map(instant)];
    const [first, last] = [Math.min(...instants), Math.max(...instants)];
    const margin = Math.max((last - first) * 0.025, DAY_MS / 8);
    Object.assign(this, { network, events, from: first - margin, length: last - first + 2 * margin });
    const step = (DAY_STEPS.find((days) => this.length / DAY_MS / days <= MOST_TICKS) ?? 224) * DAY_MS;
    const offset = network.zone * MINUTE_MS;
    this.ticks = [];
    for (let at = Math.ceil((first + offset) / DAY_MS) * DAY_MS - offset; at < this.from + this.length; at += step) this.ticks.push(at);
  }

  #share = (time) => Math.min(1, Math.max(0, (instant(time) - this.from) / this.length));
  #x = (time) => `${this.#share(time) * 100}%`;

  axis() {
    const labelled = this.ticks.filter((at) => this.#share(at) < 0.87);
    return svg("svg.axis", { "aria-hidden": "true" }, labelled.map((at) => svg("text", { x: this.#x(at), y: 13 }, day(at, this.network.zone))));
  }

  #shade(look, from, to, title) {
    const share = this.#share(to) - this.#share(from);
    return share > 0 && svg(`rect.${look}`, { x: this.#x(from), width: `${share * 100}%`, y: 1, height: 38 }, svg("title", title));
  }

  #trouble(event) {
    const title = eventTitle(event, this.network);
    if (event.type !== "port_closure") return this.#shade("hindered", event.start, event.end, title);
    return [this.#shade("closed", event.start, event.end, title), this.#shade("hindered", event.end, this.network.reopening(event), "Backlog")];
  }

  #stay(look, from, to, y) {
    const share = this.#share(to ?? from) - this.#share(from);
    return share < NARROWEST_BAR ? svg(`circle.${look}`, { cx: this.#x(from), cy: y, r: 4.5 }) : block(look, this.#x(from), `${share * 100}%`, y);
  }

  /** A closure weeks from this call would only distract. */
  #eventsNear(published, made) {
    const times = [published.arrival, published.departure, made?.arrival, made?.departure].filter(Boolean).map(instant);
    const end = (event) => (event.type === "port_closure" ? this.network.reopening(event) : instant(event.end));
    return this.events.filter((event) => event.port === published.port
      && instant(event.start) < Math.max(...times) + NEAR_MS && end(event) > Math.min(...times) - NEAR_MS);
  }

  of({ published, made, before, orders }) {
    const span = (look, from, to, y, title) => stroke(look, this.#x(from), this.#x(to), y, title);
    const waits = orders.includes("wait") || orders.includes("hold");
    return svg("svg", { "aria-hidden": "true" },
      this.ticks.map((at) => svg("line.grid", { x1: this.#x(at), x2: this.#x(at), y1: 0, y2: "100%" })),
      this.#eventsNear(published, made).map((event) => this.#trouble(event)),
      this.#stay("published", published.arrival, published.departure, PUBLISHED_Y),
      made ? [
        span(orders.includes("speed_up") ? "faster" : "sailing", before?.departure ?? this.network.asOf, made.arrival, PLANNED_Y, `${made.speed_kn} kn`),
        span(waits ? "waiting" : "early", made.arrival, made.berth, PLANNED_Y, "Off the port"),
        this.#stay("berthed", made.berth, made.departure, PLANNED_Y),
      ] : cross(this.#x((instant(published.arrival) + instant(published.departure ?? published.arrival)) / 2), PLANNED_Y));
  }
}

export function trackLegend() {
  const key = (text, ...marks) => h("li", svg("svg", { width: 30, height: 16, "aria-hidden": "true" }, marks), text);
  const [short, long] = [(look) => block(look, 8, 14, 8), (look) => stroke(look, 0, 30, 8)];
  const box = (look) => svg(`rect.${look}`, { x: 1, y: 1, width: 28, height: 14 });
  return h("ul.legend",
    key("Published call", short("published")), key("Planned call", short("berthed")), key("Omitted", cross(15, 8)),
    key("Sailing", long("sailing")), key("Sailing faster", long("faster")), key("Waiting", long("waiting")), key("Off the port", long("early")),
    key("Port closed", box("closed")), key("Backlog, queue or slow work", box("hindered")));
}
