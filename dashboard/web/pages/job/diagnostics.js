// Checks on whether the links can be trusted, and generalised from.

import { card, el, note } from "../../parts/dom.js";
import { count, percent } from "../../parts/format.js";
import { table } from "../../parts/table.js";

/** @import { Child } from "../../parts/dom.js" */

/** The usual mark for a standardised difference that matters. */
const NOTABLE = 0.1;

/**
 * @param {Api["Summary"]} summary
 * @returns {Child} Nothing when the model's estimate is the only one.
 */
export function validationCard({ selection, truth, fdr_curve }) {
  const decoys = fdr_curve[0]?.decoy_fdr ?? null;
  if (!truth && decoys === null) return null;
  const rows = [
    [
      "The model",
      percent(selection.estimated_fdr),
      percent(selection.estimated_sensitivity),
      "The links’ own probabilities",
    ],
  ];
  if (decoys !== null)
    rows.push(["Decoys", percent(decoys), "–", "Links to made-up records, which must be false"]);
  if (truth) {
    const basis = `${count(truth.true_links)} of ${count(truth.known_pairs)} known pairs found; F1 ${truth.f1.toFixed(3)}`;
    rows.push(["Known pairs", percent(truth.fdr), percent(truth.sensitivity), basis]);
  }
  return card(
    "Checks on the FDR",
    "For the links above 0.5. If a check is well above the model’s figure, trust the check.",
    table("Checks on the FDR", ["According to", "FDR", "Sensitivity", "Basis"], rows),
  );
}

/**
 * @param {Api["Summary"]} summary
 * @returns {Child}
 */
export function representativenessCard({ representativeness }) {
  const rows = representativeness.map(({ field, standardised_difference: { a, b } }) => [
    el("span", { className: "name" }, field),
    ...[a, b].map((value) => el(value > NOTABLE ? "mark" : "span", {}, value.toFixed(2))),
  ]);
  return (
    rows.length > 0 &&
    card(
      "Representativeness",
      `How the linked records differ from their whole file, as standardised differences. Above ${NOTABLE}, a study of them may be biased.`,
      table("Representativeness", ["Field", "File a", "File b"], rows),
    )
  );
}

/**
 * @param {Api["Summary"]} summary
 * @returns {Child}
 */
export function associationsCard({ associations, population }) {
  const rows = associations
    .slice(0, 5)
    .map(({ fields, cramers_v }) => [
      el("span", { className: "name" }, fields.join(" and ")),
      cramers_v.toFixed(2),
    ]);
  const { dependent_fields: dependent, shifted_fields: shifted } = population;
  return (
    rows.length > 0 &&
    card(
      "Associations",
      "The fields that go together most, from 0 (independent) to 1 (one determines the other).",
      table("Associations", ["Fields", "Cramér’s V"], rows),
      dependent.length > 0 &&
        note(`Modelled as depending on other fields: ${dependent.join(", ")}.`),
      shifted.length > 0 && note(`Modelled as differing between the files: ${shifted.join(", ")}.`),
    )
  );
}
