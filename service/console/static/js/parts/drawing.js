// A drawing that is made afresh for its width, so that its text keeps one size on a phone and on paper.
import { fill, h } from "../dom.js";

const PAPER_PX = 680;
const eachDrawing = (act) => document.querySelectorAll(".drawing").forEach(act);
addEventListener("beforeprint", () => eachDrawing((place) => place.redraw(PAPER_PX)));
addEventListener("afterprint", () => eachDrawing((place) => place.redraw()));

/** `draw` takes a width in pixels. Call `redraw` on the result when the data change. */
export function drawing(draw) {
  const place = h("div.drawing");
  let drawnPx = 0;
  place.redraw = (widthPx = place.clientWidth) => {
    drawnPx = widthPx;
    if (widthPx) fill(place, draw(widthPx));
  };
  new ResizeObserver(() => {
    if (place.clientWidth !== drawnPx) requestAnimationFrame(() => place.redraw());
  }).observe(place);
  return place;
}
