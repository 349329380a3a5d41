// What the map can show: everything, the waters around each disrupted port, or one vessel.
import { groupBy, some } from "../format.js";

/** From the lowest layer to the highest. */
export const PASSAGES = { kept: "Same passage", dropped: "No longer sailed", faster: "Sailed faster", added: "New passage", charter: "Charter" };
const AROUND_DEGREES = 9;
const keyOf = (...parts) => JSON.stringify(parts);

function vesselPassages({ id, vessel, calls, stops }) {
  const legs = (list) => list.map((call, i) => ({ from: list[i - 1]?.port ?? vessel.position?.last_port, to: call.port, call: call.id, vessel: id }));
  const [published, planned] = [legs(vessel.calls), legs(calls)];
  const among = (list, leg) => list.some(({ from, to }) => from === leg.from && to === leg.to);
  const faster = (leg) => stops.some((stop) => stop.published.id === leg.call && stop.orders.includes("speed_up"));
  return [
    ...published.filter((leg) => !among(planned, leg)).map((leg) => ({ ...leg, kind: "dropped" })),
    ...planned.map((leg) => ({ ...leg, kind: !among(published, leg) ? "added" : faster(leg) ? "faster" : "kept" })),
  ];
}

function charterPassages({ actions, cargo }) {
  const hires = new Map(actions.filter(({ type }) => type === "charter").flatMap(({ cargoes, vessel }) => cargoes.map((id) => [id, vessel])));
  return cargo.filter(({ id }) => hires.has(id))
    .flatMap(({ id, legs }) => legs.filter((leg) => leg.charter).map(({ from, to }) => ({ from, to, kind: "charter", vessel: hires.get(id) })));
}

/** A scene is {title, ways, ports, frame}; `frame` is the points that must be in view. */
export function scenes({ result, voyages, events, network }, { ports, lanes }) {
  const places = new Map(ports.map(({ id, lon, lat }) => [id, [lon, lat]]));
  const paths = new Map(lanes.flatMap(({ ports: [a, b], path }) => [[keyOf(a, b), path], [keyOf(b, a), path.toReversed()]]));
  const changed = voyages.filter((voyage) => voyage.changed);
  const passages = [...changed.flatMap(vesselPassages), ...charterPassages(result)].filter(({ from, to }) => from && from !== to);
  const disrupted = new Set(events.map((event) => event.port).filter(Boolean));
  const layers = Object.keys(PASSAGES);

  function scene(title, shown, vessels, alsoPorts) {
    const alike = groupBy(shown.filter(({ from, to }) => paths.has(keyOf(from, to))), ({ kind, from, to }) => keyOf(kind, from, to));
    const ways = [...alike.values()].map((same) => {
      const [{ kind, from, to }] = same;
      const who = kind === "charter" ? "" : ` (${some([...new Set(same.map(({ vessel }) => network.vessel(vessel)))])})`;
      return { kind, path: paths.get(keyOf(from, to)), title: `${PASSAGES[kind]}: ${network.port(from)} to ${network.port(to)}${who}` };
    }).sort((a, b) => layers.indexOf(a.kind) - layers.indexOf(b.kind));
    const omitted = new Set(vessels.flatMap((voyage) => voyage.omitted.map((call) => network.calls.get(call).port)));
    const ends = (list) => list.flatMap(({ from, to }) => [from, to]);
    // In the order in which they claim room for a label.
    const ids = new Set([...alsoPorts, ...omitted, ...ends(shown.filter(({ kind }) => kind !== "kept")), ...ends(shown)]);
    const marks = [...ids].filter((id) => places.has(id)).map((id) => (
      { name: network.port(id), at: places.get(id), kind: disrupted.has(id) ? "disrupted" : omitted.has(id) ? "omitted" : "plain" }));
    return { title, ways, ports: marks, frame: [...marks.map(({ at }) => at), ...ways.flatMap(({ path }) => path)] };
  }

  const whole = scene("Every change", passages, changed, disrupted);
  const around = [...disrupted].filter((id) => places.has(id)).map((id) => {
    const [lon, lat] = places.get(id);
    const frame = [-1, 1].map((side) => [lon + side * AROUND_DEGREES, Math.max(-84, Math.min(84, lat + (side * AROUND_DEGREES) / 2))]);
    return { ...whole, title: `Around ${network.port(id)}`, frame };
  });
  const byVessel = groupBy(passages, ({ vessel }) => vessel);
  const each = changed.map((voyage) => scene(`Vessel ${network.vessel(voyage.id)}`, byVessel.get(voyage.id) ?? [], [voyage],
    voyage.vessel.calls.map(({ port }) => port).filter((id) => disrupted.has(id))));
  const wanted = new Set([...disrupted, ...passages.flatMap(({ from, to }) => [from, to])]);
  return { all: [whole, ...around, ...each].filter(({ frame }) => frame.length), unplaced: [...wanted].filter((id) => !places.has(id)) };
}
