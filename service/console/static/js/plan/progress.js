// A plan that is queued or running.
import { get, post } from "../api.js";
import { fill, h, reload } from "../dom.js";
import { money, number, some } from "../format.js";
import { loadNetwork } from "../network.js";
import { drawing } from "../parts/drawing.js";
import { lineChart } from "../parts/line-chart.js";
import { status, warnings, workButton } from "../parts/notices.js";
import { unfinished, watch } from "../watch.js";
import { eventTitle } from "../words.js";

export async function progressPage(plan, signal) {
  const [disruption, network] = await Promise.all([
    get(`disruptions/${plan.disruption_id}`, signal),
    loadNetwork(`snapshots/${plan.snapshot_id}`, signal),
  ]);
  const limitS = disruption.options.time_limit_s;
  const [badge, state, figures, outcome] = [h("span"), h("p.lead", { role: "status" }), h("dl.figures"), h("div")];
  const meter = h("progress", { max: limitS, "aria-label": "Time used" });
  const points = [];
  const chart = drawing((widthPx) => points.length > 0 && [
    h("h2", `Best total so far (${plan.currency})`),
    lineChart(widthPx, { title: "Best total so far", along: "Seconds of search", series: [{ points }], steps: true }),
  ]);
  const figure = (name, value, id) => h("div", h("dt", name), h("dd.big", { id }, value));

  function show({ status: name, progress }) {
    const best = progress?.best_total ?? null;
    // A search starts again if its worker stops.
    if (!progress || progress.elapsed_s < points.at(-1)?.[0]) points.length = 0;
    if (best !== null) points.push([progress.elapsed_s, best]);
    const text = name === "queued" ? "Waiting for a free worker. The search starts by itself, even if you leave this page."
      : best === null ? "Working out a first plan."
      : "There is a plan, and the search is looking for a cheaper one. You may stop and take it.";
    if (text !== state.textContent) fill(state, text);
    fill(badge, status(name));
    if (progress) meter.value = progress.elapsed_s;
    else meter.removeAttribute("value");
    fill(figures, best !== null && [
      figure("Best total so far", money(best, plan.currency), "best"),
      figure("Saved while you watched", money(points[0][1] - best, plan.currency)),
      figure("Time used", `${number(progress.elapsed_s)} of ${number(limitS, 1)} s`),
    ]);
    fill(stop, best === null ? "Stop" : "Stop and take this plan");
    chart.redraw();
  }

  const stop = workButton("Stop", outcome, "Stopping…", async () => {
    await post(`plans/${plan.id}/cancel`);
    return h("p.loading", "Stopping…");
  });
  show(plan);
  const trouble = watch(`plans/${plan.id}?wait=0.4`, signal, 0, (now) => {
    if (unfinished(now)) show(now);
    else reload();
    return unfinished(now);
  });
  return h("section.card",
    h("p.kicker", badge, plan.network, h("span", some(disruption.events.map((event) => eventTitle(event, network))))),
    h("h1", "Finding a plan"),
    trouble, state, warnings("Check these", disruption.warnings), meter, figures, h("p.buttons", stop), outcome, chart);
}
