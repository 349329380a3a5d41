// The start: recent plans, the networks, and ways to add one.
import { get, post } from "../api.js";
import { fill, h, jumpTo, link, section } from "../dom.js";
import { count } from "../format.js";
import { latestSnapshots } from "../network.js";
import { notice, warnings, workButton } from "../parts/notices.js";
import { table } from "../parts/tables.js";
import { inFull, offsetOf } from "../time.js";
import { recentPlans } from "./plans.js";
import { uploadForm } from "./upload.js";

const reportLink = (snapshot, look) => link(`#/report?snapshot=${snapshot.id}`, "Report a disruption", look);

function networkTable(snapshots) {
  const doubts = ({ warnings: texts }) =>
    texts.length > 0 && h("details", h("summary", count(texts.length, "warning")), h("ul", texts.map((text) => h("li", text))));
  return table("Networks", [
    ["Network", (snapshot) => snapshot.name],
    ["Position as of", (snapshot) => inFull(snapshot.as_of, offsetOf(snapshot.as_of))],
    ["Size", ({ counts, ...snapshot }) => [
      `${count(counts.vessels, "vessel")}, ${count(counts.ports, "port")}, ${count(counts.cargo, "cargo", "cargoes")}`,
      doubts(snapshot),
    ]],
    ["Next", (snapshot) => reportLink(snapshot)],
  ], snapshots, { first: 10, noun: "networks" });
}

function exampleOffer(added) {
  const outcome = h("div");
  const load = async () => added(await post("snapshots", JSON.stringify(await get("examples/china-coast/snapshot.json"))), true);
  return section("example", "Try the example",
    h("p", "A carrier's fleet on the coast of China. Load it, close a port, and see the plan."),
    h("p", workButton("Load the example", outcome, "Loading the example…", load, ".primary")), outcome);
}

export default async function startPage({ signal }) {
  const [page, news] = [h("div"), h("div")];
  async function added(snapshot, isExample = false) {
    const ready = isExample && link(`#/report?snapshot=${snapshot.id}&example`, "Try closing Xiamen for four days", ".button");
    fill(news,
      notice("good", `${snapshot.name} is loaded`, h("p.buttons", reportLink(snapshot, ".button.primary"), ready)),
      warnings("Check what was assumed in reading it", snapshot.warnings));
    await draw();
    jumpTo(news);
  }
  async function draw() {
    const snapshots = await latestSnapshots(signal);
    const upload = section("upload", "Upload a network", uploadForm(snapshots, added));
    fill(page, snapshots.length === 0 ? [
      h("h1", "Start with a network"),
      h("p.lead", "Makeway needs your ports, vessels, schedule and cargo before it can plan around a disruption."),
      exampleOffer(added),
    ] : [
      h("h1", "Plans and networks"),
      news,
      section("plans", "Recent plans", await recentPlans(snapshots, signal)),
      section("networks", "Networks", networkTable(snapshots)),
    ], upload);
  }
  await draw();
  return page;
}
