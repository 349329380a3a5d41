// Draws one scene on a Mercator chart.
import "../../vendor/d3-array-3.2.5/d3-array.min.js";
import "../../vendor/d3-geo-3.1.2/d3-geo.min.js";
import "../../vendor/topojson-client-3.1.0/topojson-client.min.js";
import { svg } from "../dom.js";

const { d3, topojson } = globalThis;
const MARGIN_PX = 28;
const LEAST_DEGREES = 2;
const LETTER_PX = 7.4;
const LABEL_LENGTH = 24;
// Passages share sea lanes, so some kinds run this far to starboard of theirs.
const ASIDE_PX = { charter: 6, dropped: -4.5 };
const MARKS = { disrupted: "M0-9l9 9l-9 9l-9-9z", omitted: "M-5-5h10v10h-10z", plain: "M-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0" };

export const portMark = (kind, [x, y], name) => svg(`g.port.${kind}`, { transform: `translate(${x} ${y})` },
  svg("path", { d: MARKS[kind] }), kind === "disrupted" && svg("path.sign", { d: "M0-4.5v5.5m0 1.5v2" }), name && svg("title", name));

/** Opposite the widest stretch of longitude with nothing in it, so that a Pacific crossing is drawn in one piece. */
function centralMeridian({ frame, ways }) {
  const middles = ways.flatMap(({ path }) => d3.pairs(path, (a, b) => d3.geoInterpolate(a, b)(0.5)));
  const inView = frame.length > 2 ? [...frame, ...middles] : frame;
  const lons = d3.sort(inView.map(([lon]) => (lon + 360) % 360));
  const [west, east] = d3.greatest(d3.pairs([...lons, lons[0] + 360]), ([a, b]) => b - a);
  return (west + east) / 2 - 180;
}

function project(scene, widthPx) {
  const [lon, lat] = scene.frame[0];
  const least = [-1, 1].map((side) => [lon + side * LEAST_DEGREES, lat + side * LEAST_DEGREES]);
  const frame = { type: "MultiPoint", coordinates: [...scene.frame, ...least].map(([x, y]) => [x, Math.max(-84, Math.min(84, y))]) };
  const projection = d3.geoMercator().rotate([-centralMeridian(scene), 0]).fitWidth(widthPx - 2 * MARGIN_PX, frame);
  const heightPx = Math.round(Math.max(260, Math.min(600, d3.geoPath(projection).bounds(frame)[1][1] + 2 * MARGIN_PX)));
  projection.fitExtent([[MARGIN_PX, MARGIN_PX], [widthPx - MARGIN_PX, heightPx - MARGIN_PX]], frame);
  return { projection: projection.clipExtent([[-5, -5], [widthPx + 5, heightPx + 5]]), heightPx };
}

/** The parts of a way that are in view, as lists of pixels. */
function strands({ kind, path }, projection) {
  const parts = [];
  const pen = { moveTo: (x, y) => parts.push([[x, y]]), lineTo: (x, y) => parts.at(-1).push([x, y]) };
  d3.geoPath(projection, pen)({ type: "LineString", coordinates: path });
  // Dropped passages have no arrows, so both directions can keep to one side.
  const facing = (part) => (kind === "dropped" && d3.sum(part[0]) > d3.sum(part.at(-1)) ? part.toReversed() : part);
  return parts.map(facing).map((part) => part.map(([x, y], i) => {
    const [from, to] = [part[i - 1], part[i + 1]];
    if (!from || !to) return [x, y];
    const [heading, aside] = [Math.atan2(to[1] - from[1], to[0] - from[0]), ASIDE_PX[kind] ?? 0];
    return [x - aside * Math.sin(heading), y + aside * Math.cos(heading)];
  }));
}

/** On its longest straight stretch. */
function arrow({ kind, parts }) {
  const length = ([a, b]) => Math.hypot(b[0] - a[0], b[1] - a[1]);
  const longest = d3.greatest(parts.flatMap((part) => d3.pairs(part)), length);
  if (!longest || length(longest) < 10) return null;
  const [[x, y], [toX, toY]] = longest;
  const degrees = (Math.atan2(toY - y, toX - x) * 180) / Math.PI;
  return svg(`path.arrow.${kind}`, { d: "M7 0l-12 5.5v-11z", transform: `translate(${x} ${y}) rotate(${degrees}) translate(${length(longest) * 0.4})` });
}

/** Each goes on the first free side of its port, or is left to the port's tooltip. */
function labels(ports, inView) {
  const taken = ports.map(({ xy: [x, y] }) => [x - 5, y - 5, x + 5, y + 5]);
  const clear = (box) => inView(box) && inView(box.slice(2))
    && taken.every((other) => box[0] > other[2] || box[2] < other[0] || box[1] > other[3] || box[3] < other[1]);
  return ports.map(({ name, kind, xy: [x, y] }) => {
    const text = name.length > LABEL_LENGTH ? `${name.slice(0, LABEL_LENGTH - 1)}…` : name;
    const [width, gap] = [text.length * LETTER_PX * (kind === "disrupted" ? 1.15 : 1), kind === "disrupted" ? 12 : 8];
    const sides = [[x - gap - width, y - 7, "end"], [x + gap, y - 7, "start"], [x - width / 2, y - gap - 14, "middle"], [x - width / 2, y + gap, "middle"],
      [x - width, y + gap, "end"], [x, y - gap - 14, "start"], [x, y + gap, "start"]];
    const [left, top, anchor] = sides.find(([a, b]) => clear([a, b, a + width, b + 14])) ?? [];
    if (!anchor) return null;
    taken.push([left, top, left + width, top + 14]);
    return svg(`text.${kind}`, { x: left + { start: 0, middle: width / 2, end: width }[anchor], y: top + 11, "text-anchor": anchor }, text);
  });
}

export function drawMap(widthPx, scene, coast) {
  const { projection, heightPx } = project(scene, widthPx);
  const trace = d3.geoPath(projection).digits(1);
  const inView = ([x, y]) => x >= 0 && x <= widthPx && y >= 0 && y <= heightPx;
  const ports = scene.ports.map((port) => ({ ...port, xy: projection(port.at) })).filter(({ xy }) => inView(xy));
  const ways = scene.ways.map((way) => ({ ...way, parts: strands(way, projection) }));
  const label = `Map: ${scene.title}. The timelines list the same changes.`;
  return svg("svg.map", { viewBox: `0 0 ${widthPx} ${heightPx}`, role: "img", "aria-label": label },
    svg("rect.sea", { width: widthPx, height: heightPx }),
    svg("path.land", { d: trace(topojson.feature(coast, coast.objects.land)) }),
    ways.map(({ kind, parts, title }) => svg(`path.way.${kind}`, { d: parts.map((part) => `M${part.join("L")}`).join("") }, svg("title", title))),
    ways.filter(({ kind }) => kind !== "kept" && kind !== "dropped").map(arrow),
    ports.toReversed().map(({ kind, xy, name }) => portMark(kind, xy, name)),
    labels(ports, inView));
}
