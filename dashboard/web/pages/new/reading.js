// Overrides for a file whose layout cannot be detected.

import { box, el, foldout, labelled, note, select } from "../../parts/dom.js";
import { SIDES } from "./spec.js";

/** @import { Side } from "./spec.js" */

/** @type {{ key: keyof Api["ReadSpec"], label: string, type?: "number", options?: [string, string][] }[]} */
const SETTINGS = [
  { key: "sheet", label: "Sheet" },
  { key: "header_row", label: "Header row", type: "number" },
  { key: "encoding", label: "Encoding" },
  {
    key: "delimiter",
    label: "Delimiter",
    options: [
      [",", "Comma"],
      [";", "Semicolon"],
      ["\t", "Tab"],
      ["|", "Bar"],
    ],
  },
  {
    key: "date_order",
    label: "Dates",
    options: [
      ["day_first", "Day first"],
      ["month_first", "Month first"],
      ["year_first", "Year first"],
    ],
  },
  {
    key: "decimal_mark",
    label: "Decimal mark",
    options: [
      ["point", "Point"],
      ["comma", "Comma"],
    ],
  },
];

/**
 * @param {() => unknown} onChange
 * @returns {{ element: HTMLElement, value: () => Api["Spec"]["read"] }}
 */
export function readingOptions(onChange) {
  /** @type {Record<Side, Record<string, string | number>>} */
  const read = { a: {}, b: {} };
  const groups = SIDES.map((side) => {
    const controls = SETTINGS.map(({ key, label, type, options }) => {
      const ariaLabel = `${label} of file ${side}`;
      const set = (/** @type {string} */ value) => {
        if (value === "") delete read[side][key];
        else read[side][key] = type ? Number(value) : value;
        onChange();
      };
      if (options) return labelled(label, select(ariaLabel, [["", "Detect"], ...options], "", set));
      const input = el("input", {
        type: type ?? "text",
        min: "0",
        placeholder: "Detect",
        ariaLabel,
      });
      input.onchange = () => set(input.value);
      return labelled(label, input);
    });
    return el("fieldset", {}, el("legend", {}, `File ${side}`), box("grid", ...controls));
  });
  const caution = note("Changing one reads the files again, and suggests the fields afresh.");
  return {
    element: foldout("Reading options", box("stack", caution, box("columns", ...groups))),
    value: () => (SIDES.some((side) => Object.keys(read[side]).length > 0) ? read : undefined),
  };
}
