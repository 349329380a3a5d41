// The recovery cost by term, and the other plans that the search found.
import { post } from "../api.js";
import { h, section } from "../dom.js";
import { count, number, signed, spelt } from "../format.js";
import { planHref } from "../links.js";
import { workButton } from "../parts/notices.js";
import { bar, table } from "../parts/tables.js";
import { strategiesText } from "../words.js";

const TERMS = {
  sea_fuel: "Fuel at sea",
  port_fuel: "Fuel in port",
  sailing: "Running costs by the mile",
  late_delivery: "Cargo delivered late",
  late_loading: "Cargo loaded late",
  charter: "Charter hire",
  tolls: "Canal tolls",
  haulage: "Haulage over land",
  unserved: "Cargo left behind or short",
  changes: "Charges for changing calls and bookings",
};
const STOPPED = {
  stall: "it had stopped improving",
  no_move: "there was nothing to change",
  max_generations: "it reached its limit of generations",
  time_limit: "its time was up; a longer search may find a cheaper plan",
  cancelled: "it was stopped",
  method: "it was asked only to wait",
};

function termTable(label, amounts, whole, currency) {
  const terms = Object.entries(amounts).map(([term, amount]) => ({ name: TERMS[term] ?? spelt(term), amount }));
  const paid = terms.filter(({ amount }) => Math.abs(amount) >= 0.5).sort((a, b) => b.amount - a.amount);
  const most = Math.max(...paid.map(({ amount }) => Math.abs(amount)));
  const figure = (row) => h(row.amount < 0 ? "div.barred.saved" : "div.barred", bar(row === whole ? 0 : Math.abs(row.amount) / most), number(row.amount));
  return table(label, [["Term", (row) => row.name], [currency, figure, "num wide"]], [...paid, whole], { mark: (row) => row === whole });
}

function comparison(result, isUpdate) {
  const { currency, baselines: { undisrupted, wait } } = result;
  const own = { name: "This plan", total: result.cost.total, co2_t: result.emissions.co2_t };
  const extra = (row) => (row === own ? result.recovery_cost : row.total - undisrupted.total);
  return table("This plan beside waiting and no disruption", [
    ["Case", (row) => row.name],
    [`${isUpdate ? "Extra" : "Recovery"} cost (${currency})`, (row) => number(extra(row)), "num"],
    [`Total (${currency})`, (row) => number(row.total), "num"],
    ["CO₂ (t)", (row) => number(row.co2_t), "num"],
  ], [own, { name: "Waiting it out", ...wait }, { name: "No disruption", ...undisrupted }], { mark: (row) => row === own });
}

export function costsSection({ result, isUpdate }) {
  const { cost: { total, ...amounts }, currency, whole } = result;
  // A plan stored by version 0.1, or an update of one, knows only the fleet's total by term.
  const isKnown = Object.keys(whole?.recovery_by_term ?? {}).length > 0;
  const fleet = termTable("Costs by term", amounts, { name: "Total", amount: total }, currency);
  return section("costs", "Costs", h("div.halves",
    isKnown ? h("div", h("h3", "What the recovery cost is made of"),
      termTable("Recovery cost by term", whole.recovery_by_term, { name: "Recovery cost", amount: whole.recovery_cost }, currency),
      h("p.hint", isUpdate && "Of the whole disruption, with what earlier plans have spent. ",
        Object.values(whole.recovery_by_term).some((amount) => amount <= -0.5) && "A minus is less than with no disruption."))
      : h("div", h("h3", "The fleet's total"), fleet, h("p.hint", "To the end of the schedule. Much of it would be spent with no disruption.")),
    h("div", h("h3", isUpdate ? "How it compares, from now on" : "How it compares"), comparison(result, isUpdate),
      isUpdate && h("p.hint", "These count from the moment of decision, and leave out what has been spent."),
      isKnown && h("details", h("summary", "The fleet's total by term"), fleet))));
}

export function alternativesSection({ plan, result, network, isUpdate }) {
  const { currency, search, baselines, cost, emissions } = result;
  const own = { title: "This plan", total: cost.total, co2_t: emissions.co2_t, recovery_cost: result.recovery_cost };
  const others = result.alternatives.map((other) => (
    { ...other, title: other.name === "lowest_co2" ? "Lowest CO₂ that the search met" : `${strategiesText(other.strategies)}${other.strategies.length ? " only" : ""}` }));
  const wait = { title: "Waiting it out", ...baselines.wait, recovery_cost: baselines.wait.total - baselines.undisrupted.total };
  // With few strategies allowed, several rungs of the ladder are the same.
  const rows = [...new Map([own, ...others, wait].map((row) => [row.title, row])).values()];
  const known = (show) => (row) => (row.total === null ? "–" : show(row));
  const outcome = h("div");
  function opener({ name, title, total }) {
    if (!name || total === null || plan.study_id) return null;
    const control = workButton("Open as a plan", outcome, "Planning…", async () => {
      location.hash = planHref((await post(`plans/${plan.id}/alternatives/${name}`)).plan_id);
    }, ".small");
    control.ariaLabel = `Open as a plan: ${title}`;
    return control;
  }
  return section("alternatives", "Alternatives",
    table("Alternatives", [
      ["Plan", (row) => [row.title, row.total === null && h("div.hint", "None was found in the time")]],
      [`Recovery cost (${currency})`, known((row) => number(row.recovery_cost)), "num"],
      ["Cost against this plan", known((row) => (row === own ? "–" : signed(row.total - own.total))), "num"],
      ["CO₂ (t)", known((row) => number(row.co2_t)), "num"],
      ["CO₂ against this plan", known((row) => (row === own ? "–" : signed(row.co2_t - own.co2_t))), "num"],
      others.length > 0 && ["Its orders", opener, "num unprinted"],
    ].filter(Boolean), rows, { mark: (row) => row === own }),
    outcome,
    h("p.hint", others.length > 0 && "Opening one searches again on its terms, so its figures may differ a little. ",
      isUpdate && "These count from the moment of decision. ", "Waiting it out keeps every rotation, but still moves cargo that would miss its ship. ",
      network.waterways.size > 0 && "It keeps every route too, unless another arrives over ten days sooner. ",
      `The search ran for ${number(search.elapsed_s, 1)} s and ${count(search.generations, "generation")} on ${count(search.threads ?? 1, "core")}, `,
      `and ended because ${STOPPED[search.stopped_by] ?? search.stopped_by}.`));
}
