// Errors, warnings and empty states.

import { Problem, isPassing } from "../api/client.js";
import { box, button, el, fill, note } from "./dom.js";
import { capitalised } from "./format.js";

/** @import { Child } from "./dom.js" */

/**
 * @param {unknown} error
 * @param {() => unknown} [retry] Offered if it could help.
 * @returns {HTMLElement}
 */
export function problem(error, retry) {
  const { file, row, column } = error instanceof Problem ? error.details : {};
  const part = file === "spec" ? "the spec" : file && `file ${file}`;
  const place = [part, row && `row ${row}`, column && `column “${column}”`].filter(Boolean);
  const text = capitalised(error instanceof Error ? error.message : String(error));
  return el(
    "div",
    { className: "notice error row spread", role: "alert" },
    el("p", {}, place.length > 0 && el("strong", {}, `In ${place.join(", ")}: `), text),
    retry && isPassing(error) && button("Try again", retry),
  );
}

/**
 * Runs what a button stands for, once at a time, and shows in `outlet` why it failed.
 * @param {HTMLElement} control
 * @param {HTMLElement} outlet
 * @param {() => Promise<unknown>} action
 * @returns {Promise<void>}
 */
export async function attempt(control, outlet, action) {
  // Not `disabled`, which would take the keyboard's focus away.
  if (control.ariaBusy) return;
  control.ariaBusy = "true";
  fill(outlet);
  await action().catch((error) => fill(outlet, problem(error)));
  control.ariaBusy = null;
}

/**
 * @param {Api["Warning"][]} list
 * @returns {Child}
 */
export function warnings(list) {
  const items = list.map(({ field, message }) =>
    el("li", {}, field && el("strong", {}, `${field}: `), message),
  );
  return (
    items.length > 0 && el("ul", { className: "notice warning", ariaLabel: "Warnings" }, ...items)
  );
}

/**
 * @param {string} title
 * @param {string} advice
 * @returns {HTMLElement}
 */
export function emptyState(title, advice) {
  return box("empty", el("p", {}, el("strong", {}, title)), note(advice));
}
