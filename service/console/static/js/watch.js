// Follows something that is still changing, through lost connections, until the user leaves the page.
import { get } from "./api.js";
import { fill, h, reload } from "./dom.js";
import { notice } from "./parts/notices.js";

const RETRY_MS = 2000;
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export const unfinished = (job) => job.status === "queued" || job.status === "running";

/** Hands each answer to `take` for as long as that returns true. Gives the element that tells of trouble. */
export function watch(path, signal, pauseMs, take) {
  const trouble = h("div");
  (async () => {
    for (let more = true; more; ) {
      await pause(trouble.firstChild ? RETRY_MS : pauseMs);
      const answer = await get(path, signal).catch((error) => error);
      if (signal.aborted) return;
      if (answer instanceof Error) {
        if (answer.status === 401 || answer.status === 404) return reload();
        if (!trouble.firstChild) {
          fill(trouble, notice("bad", "Out of touch with the service", "What you see may be old. Stay here: this page keeps trying."));
        }
      } else {
        fill(trouble);
        more = take(answer);
      }
    }
  })();
  return trouble;
}
