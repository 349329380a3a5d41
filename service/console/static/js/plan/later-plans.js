// Warns whoever has an old link, or an old tab, that the plan has been updated since.
import { get } from "../api.js";
import { fill, h, link } from "../dom.js";
import { notice } from "../parts/notices.js";
import { OWN_ZONE, inFull } from "../time.js";
import { unfinished, watch } from "../watch.js";

const REFRESH_MS = 15_000;

export function laterPlans({ plan, signal }) {
  const place = h("div", { role: "status" });
  const path = `plans?limit=200&network=${encodeURIComponent(plan.network)}`;
  let shown;
  function take({ items }) {
    const line = new Set([plan.id]);
    let latest;
    for (const other of items.toReversed()) {
      if (line.has(other.based_on) && (other.figures || unfinished(other))) line.add((latest = other).id);
    }
    const state = latest && `${latest.id} ${unfinished(latest)}`;
    if (state !== shown) {
      fill(place, latest && notice("warn", unfinished(latest) ? "This plan is being updated" : "This plan has been updated",
        link(`#/plans/${latest.id}`, "Open the newest plan"), `, asked for on ${inFull(latest.created_at, OWN_ZONE)}.`));
    }
    shown = state;
    return true;
  }
  get(path, signal).then(take, () => {}); // the watch tells of a failure that lasts
  return [place, watch(path, signal, REFRESH_MS, take)];
}
