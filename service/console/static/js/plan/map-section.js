// The map's place on the page. Its code, coastlines and sea lanes load after the decision is on screen.
import { get } from "../api.js";
import { h, section, svg } from "../dom.js";
import { count, some } from "../format.js";
import { drawing } from "../parts/drawing.js";
import { field, select } from "../parts/fields.js";
import { later } from "../parts/notices.js";
import { PASSAGES, scenes } from "./map-scenes.js";

function legend(portMark) {
  const key = (text, mark) => h("li", svg("svg", { width: 34, height: 20, "aria-hidden": "true" }, mark), text);
  return h("ul.legend",
    key("Disrupted port", portMark("disrupted", [17, 10])), key("Call omitted", portMark("omitted", [17, 10])),
    Object.entries(PASSAGES).toReversed().map(([kind, text]) => key(text, svg(`path.way.${kind}`, { d: "M2 10H32" }))));
}

async function loadMap(view) {
  const [{ drawMap, portMark }, lanes, coast] = await Promise.all([
    import("./map.js"),
    get(`plans/${view.plan.id}/lanes`, view.signal),
    get("static/vendor/world-atlas-2.0.2/land-50m.json", view.signal),
  ]);
  const { all, unplaced } = scenes(view, lanes);
  const lost = unplaced.length > 0 && h("p", `${some(unplaced.map(view.network.port), 5)} can't be placed. Give ports a lat and lon in the network's file.`);
  if (all.length === 0) return lost || h("p", "No port is disrupted and no passage changes, so there is nothing to draw.");
  const picker = select(all.map((scene, i) => [i, scene.title]), 0, { onchange: () => map.redraw() });
  const map = drawing((widthPx) => drawMap(widthPx, all[picker.value], coast));
  const direct = lanes.lanes.filter((lane) => !lane.by_sea).length;
  return [
    h("div.fields.unprinted", field("Show", picker)), legend(portMark), map, lost,
    h("p.hint", direct > 0 && `${count(direct, "passage is", "passages are")} drawn direct, for want of a sea lane. `,
      "A passage under way is drawn only if the port that it left is known. Not for navigation. Coastlines: Natural Earth. Sea lanes: searoute."),
  ];
}

export const mapSection = (view) => section("map", "Map", later("Drawing the map…", () => loadMap(view)));
