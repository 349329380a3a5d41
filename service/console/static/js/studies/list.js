// The studies so far.
import { get } from "../api.js";
import { h, link, section } from "../dom.js";
import { status } from "../parts/notices.js";
import { table } from "../parts/tables.js";
import { OWN_ZONE, inFull } from "../time.js";
import { progressText, studyTitle } from "./words.js";

export default async function studiesPage({ signal }) {
  const { items } = await get("studies?limit=500", signal);
  return [
    h("h1", "Studies"),
    h("p.lead", "A study plans one closure many times over, to show what its length, the carbon price or the port does to the cost."),
    h("p.buttons", link("#/studies/new", "Start a study", ".button.primary")),
    section("studies", "Recent studies", items.length === 0 ? h("p", "None yet. Start one to see its plot.") : table("Studies", [
      ["Study", (study) => [link(`#/studies/${study.id}`, studyTitle(study)), h("div.hint", study.network)]],
      ["Status", (study) => status(study.status)],
      ["Progress", progressText],
      ["Asked for", (study) => inFull(study.created_at, OWN_ZONE)],
    ], items, { first: 20, noun: "studies" })),
  ];
}
