// Where the two files are dropped or picked.

import { box, el, fill } from "../../parts/dom.js";
import { SIDES } from "./spec.js";

/** @import { Side } from "./spec.js" */

/**
 * @param {() => unknown} onChange
 * @param {AbortSignal} signal
 * @returns {{ element: HTMLElement, files: Partial<Record<Side, File>> }}
 */
export function dropZones(onChange, signal) {
  /** @type {Partial<Record<Side, File>>} */
  const files = {};
  const names = { a: el("span"), b: el("span") };

  /**
   * Two files at once fill both zones.
   * @param {Side} side
   * @param {FileList | null | undefined} given
   * @returns {void}
   */
  function take(side, given) {
    if (!given?.length) return;
    (given.length > 1 ? SIDES : [side]).forEach((side, place) => {
      files[side] = given[place];
      fill(names[side], files[side]?.name);
      names[side].className = "chosen";
    });
    onChange();
  }

  const zones = SIDES.map((side) => {
    const input = el("input", { type: "file", multiple: true, ariaLabel: `File ${side}` });
    input.onchange = () => {
      take(side, input.files);
      // So that the same file can be picked again once it is corrected.
      input.value = "";
    };
    fill(names[side], "Drop a file here, or click to browse");
    const zone = el(
      "label",
      { className: "drop" },
      el("strong", {}, `File ${side}`),
      names[side],
      input,
    );
    zone.ondragover = () => zone.classList.add("over");
    zone.ondragleave = () => zone.classList.remove("over");
    zone.ondrop = (event) => {
      zone.classList.remove("over");
      take(side, event.dataTransfer?.files);
    };
    return zone;
  });

  // Beside a zone too, or the browser would leave the page to open the file.
  for (const type of /** @type {const} */ (["dragover", "drop"])) {
    addEventListener(
      type,
      (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
      { signal },
    );
  }
  return { element: box("columns", ...zones), files };
}
