// What the search may do, and for how long.
import { h } from "../dom.js";
import { count, sum } from "../format.js";
import { choice, field, numberInput } from "../parts/fields.js";
import { STRATEGIES } from "../words.js";

/** `earlier` is the options and webhook of the plan that this one updates or repeats. */
export function optionFields(network, { options = {}, webhook_url: url }) {
  const { currency, costs, charter } = network.outline;
  const boxes = Object.keys(STRATEGIES).map((value) => h("input", { type: "checkbox", value, checked: options.strategies?.includes(value) ?? true }));
  const hint = (name) => (name === "charter" && !charter ? "This network has no charter rates" : STRATEGIES[name][1]);
  const limit = numberInput(options.time_limit_s ?? 30, { min: 0.1, max: 600 });
  const carbon = numberInput(options.costs?.carbon_per_t ?? costs.carbon_per_t, { min: 0 });
  const unserved = numberInput(options.costs?.unserved_per_teu ?? costs.unserved_per_teu, { min: 0, required: "unserved_per_teu" in costs });
  const webhook = h("input", { type: "url", value: url });
  const pinned = sum(["make_calls", "omit_calls", "keep_cargo"], (kind) => options.pins?.[kind]?.length ?? 0);
  const keepPins = h("input", { type: "checkbox", checked: true });
  const more = h("details", { open: Boolean(url) }, h("summary", "Prices and webhook"),
    h("div.fields",
      field("Carbon", carbon, `${currency} a tonne of CO₂`),
      field("Leaving cargo behind", unserved, `${currency} a TEU. With no price, all must be carried.`),
      field("Webhook URL", webhook, "Optional. It is sent the plan.")));
  const element = [
    h("fieldset.plain", h("legend", "The plan may"),
      h("div.choices", boxes.map((box) => choice(box, STRATEGIES[box.value][0], hint(box.value))))),
    pinned > 0 && choice(keepPins, `Keep the ${count(pinned, "decision")} pinned earlier`),
    h("div.fields", field("Time limit (seconds)", limit, "It stops sooner if it finds nothing better.")),
    more,
  ];
  function overrides() {
    const prices = { ...options.costs, carbon_per_t: carbon.valueAsNumber, unserved_per_teu: unserved.value ? unserved.valueAsNumber : undefined };
    const changed = Object.entries(prices).filter(([name, price]) => price !== costs[name]);
    return changed.length ? Object.fromEntries(changed) : undefined;
  }
  const value = () => ({
    options: {
      strategies: boxes.filter((box) => box.checked).map((box) => box.value),
      time_limit_s: limit.valueAsNumber,
      costs: overrides(),
      pins: keepPins.checked ? options.pins : undefined,
    },
    webhook_url: webhook.value || undefined,
  });
  function control(name) {
    const found = { time_limit_s: limit, carbon_per_t: carbon, unserved_per_teu: unserved, webhook_url: webhook }[name];
    if (found && more.contains(found)) more.open = true;
    return found;
  }
  return { element, value, control };
}
