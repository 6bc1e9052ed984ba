// A question before something that cannot be undone.

import { box, el, note } from "./dom.js";

/**
 * @param {string} question
 * @param {string} consequence
 * @param {string} verb The text of the button that goes ahead.
 * @returns {Promise<boolean>}
 */
export function confirmed(question, consequence, verb) {
  const answers = box(
    "row end",
    el("button", { autofocus: true }, "Go back"),
    el("button", { value: "yes", className: "primary danger" }, verb),
  );
  const form = el(
    "form",
    { method: "dialog", className: "stack" },
    el("h2", {}, question),
    note(consequence),
    answers,
  );
  const dialog = el("dialog", { className: "card", ariaLabel: question }, form);
  const leave = () => dialog.close();
  addEventListener("hashchange", leave);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      removeEventListener("hashchange", leave);
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}
