// Asks for the API key, in place of the page that needed it.
import { hasKey, keepKey } from "./api.js";
import { h, reload } from "./dom.js";
import { choice, field } from "./parts/fields.js";
import { notice } from "./parts/notices.js";

export function keyPage() {
  const key = h("input", { type: "password", required: true, autofocus: true, autocomplete: "off", pattern: "[ -~]+" });
  const remember = h("input", { type: "checkbox" });
  const onsubmit = (event) => {
    event.preventDefault();
    keepKey(key.value.trim(), remember.checked);
    reload();
  };
  return h("form.card.slim", { onsubmit },
    h("h1", "Enter the API key"),
    hasKey() && notice("bad", "That key was not accepted", "Check it, and enter it again."),
    field("API key", key, "Whoever runs this service can give you one."),
    choice(remember, "Remember it on this computer", "Otherwise it is forgotten when this tab closes."),
    h("button.primary", "Continue"));
}
