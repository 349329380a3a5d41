// Report a disruption on ?snapshot=ID, update the plan ?based_on=ID, or amend the request of the plan ?again=ID.
import { creator, get } from "../api.js";
import { h, link, section } from "../dom.js";
import { loadNetwork } from "../network.js";
import { requestForm } from "../parts/fields.js";
import { MINUTE_MS, instant } from "../time.js";
import { Clock } from "./clock.js";
import { eventList } from "./event-list.js";
import { noNetwork, pickNetwork } from "./network-picker.js";
import { optionFields } from "./options.js";

const EXAMPLE = "examples/china-coast/xiamen-closure.json";

async function disruptionOf(planId, signal) {
  const plan = await get(`plans/${encodeURIComponent(planId)}`, signal);
  return get(`disruptions/${plan.disruption_id}`, signal);
}

async function earlierPlan(id, signal) {
  const path = `plans/${encodeURIComponent(id)}`;
  const [network, request, { webhook_url }] = await Promise.all([loadNetwork(path, signal), get(`${path}/request`, signal), disruptionOf(id, signal)]);
  // Its cost overrides are in its snapshot already.
  return { network, inherited: request.events, settings: { options: { ...request.options, costs: undefined }, webhook_url } };
}

/** Now, if the schedule is running now: orders for the past are of no use. */
function momentOfDecision(network) {
  const now = Math.floor(Date.now() / MINUTE_MS) * MINUTE_MS;
  const running = network.asOf < now && [...network.calls.values()].some((call) => instant(call.arrival) > now);
  return running ? now : network.asOf;
}

export default async function reportPage({ query, signal }) {
  const draft = query.has("again") ? await disruptionOf(query.get("again"), signal) : null;
  const basedOn = draft?.based_on ?? query.get("based_on");
  const source = basedOn ? await earlierPlan(basedOn, signal) : await pickNetwork("/report", draft?.snapshot_id ?? query.get("snapshot"), signal);
  if (!source) return noNetwork("Report a disruption");

  const { network } = source;
  const clock = new Clock(network);
  const decided = clock.field("Moment of decision", draft?.reported_at ? instant(draft.reported_at) : momentOfDecision(network),
    basedOn ? "Until then, the fleet has followed the earlier plan." : "The plan changes nothing before it.");
  const begun = draft ?? (query.has("example") ? await get(EXAMPLE, signal) : null);
  const events = eventList(network, clock, source.inherited ?? [], begun?.events ?? (basedOn ? [] : [{ type: "port_closure", start: decided.at() }]));
  const options = optionFields(network, draft ?? source.settings ?? {});
  const create = creator("disruptions");

  async function send() {
    const { plan_id } = await create({
      ...(basedOn ? { based_on: basedOn } : { snapshot_id: source.id }),
      reported_at: decided.at() === network.asOf ? undefined : decided.value(),
      events: events.value(),
      ...options.value(),
    });
    location.hash = `#/plans/${plan_id}`;
  }
  function controlAt(pointer) {
    const [, part, step, name] = pointer.split("/");
    if (part === "events") return events.control(step, name);
    return part === "reported_at" ? decided.input : options.control(name ?? step ?? part);
  }

  return [
    h("h1", basedOn ? "Update this disruption" : "Report a disruption"),
    basedOn && h("p.lead", "The new plan starts from ", link(`#/plans/${basedOn}`, "the earlier one"),
      ` for ${network.outline.name}, and changes its orders only where that saves money.`),
    requestForm({ label: basedOn ? "Plan again" : "Find a plan", send, controlAt },
      section("when", basedOn ? "When" : "Network and time", h("div.fields", source.element, clock.element, decided.element)),
      section("events", "Events", events.element),
      section("options", "Strategies", options.element)),
  ];
}
