// A button that saves one of a job's results.

import { download } from "../../api/client.js";
import { button } from "../../parts/dom.js";
import { attempt } from "../../parts/notices.js";

/**
 * @param {string} text
 * @param {string} id
 * @param {() => string} route What follows the job's path, at the time of the click.
 * @param {string} name The end of the file's name.
 * @param {HTMLElement} errors
 * @returns {HTMLButtonElement}
 */
export function downloadButton(text, id, route, name, errors) {
  const save = () => download(`jobs/${id}/${route()}`, `stemlink-${id.slice(-8)}-${name}`);
  const control = button(text, () => attempt(control, errors, save));
  return control;
}
