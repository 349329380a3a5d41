// Sets each vessel's recovered voyage beside its published one.
import { groupBy } from "../format.js";

export const LATE_FROM_H = 1 / 60;

/** Its calls in the plan's order, with each omitted one back in its old place. */
function stopsOf(voyage, vessel, ordersAt) {
  const rank = new Map(vessel.calls.map((call, i) => [call.id, i]));
  const omitted = vessel.calls.filter((call) => voyage.omitted.includes(call.id));
  const stop = (published, made, before) => ({ published, made, before, orders: (ordersAt.get(published.id) ?? []).map(({ type }) => type) });
  const stops = [];
  voyage.calls.forEach((made, i) => {
    while (omitted.length && rank.get(omitted[0].id) < rank.get(made.id)) stops.push(stop(omitted.shift()));
    stops.push(stop(vessel.calls[rank.get(made.id)], made, voyage.calls[i - 1]));
  });
  return [...stops, ...omitted.map((call) => stop(call))];
}

/** Every vessel: the changed first, and of those the ones with a new rotation, then the latest. */
export function readVoyages(result, network) {
  const ordersAt = groupBy(result.actions, (action) => action.call);
  const voyages = result.vessels.map((voyage) => {
    const vessel = network.vessels.get(voyage.id);
    const stops = stopsOf(voyage, vessel, ordersAt);
    const rerouted = stops.some((stop, i) => !stop.made || stop.published !== vessel.calls[i]);
    const worstLateH = Math.max(...voyage.calls.map((call) => call.late_hours));
    return { ...voyage, vessel, stops, rerouted, worstLateH };
  });
  return voyages.sort((a, b) => b.changed - a.changed || b.rerouted - a.rerouted || b.worstLateH - a.worstLateH);
}
