// The parameters at each iteration, with the burn-in marked.

import { Chart, FROM_ZERO } from "../../parts/chart.js";
import { box, card } from "../../parts/dom.js";
import { count, decimal, percent } from "../../parts/format.js";

/** @import { Line } from "../../parts/chart.js" */

const ITERATION = {
  label: "Iteration",
  format: count,
  steps: [1, 10, 100, 1000, 10_000].flatMap((unit) => [unit, 2 * unit, 5 * unit]),
};

/**
 * @param {AbortSignal} signal
 * @returns {{ element: HTMLElement, show: (points: Api["TracePoint"][]) => void }}
 */
export function traces(signal) {
  const charts = /** @type {const} */ ([
    [new Chart(ITERATION, { label: "Link rate", format: percent }, signal), linkRate],
    [
      new Chart(ITERATION, { label: "Mistake rates", format: percent, scale: FROM_ZERO }, signal),
      mistakes,
    ],
    [
      new Chart(
        ITERATION,
        { label: "Hazards of change", format: decimal, scale: FROM_ZERO },
        signal,
      ),
      hazards,
    ],
  ]);
  const element = card(
    "Convergence",
    "After the shaded burn-in, each line should wander around one level. The estimates average that part.",
    box("columns", ...charts.map(([chart]) => chart.element)),
  );
  let drawn = 0;
  return {
    element,
    show(points) {
      element.hidden = points.length === 0;
      if (points.length === drawn) return;
      drawn = points.length;
      const iterations = points.map((point) => point.iteration);
      const burnIn = points.findLast((point) => point.burn_in)?.iteration ?? 0;
      const description = `${points.length} iterations, of which ${burnIn} are burn-in`;
      for (const [chart, linesOf] of charts) {
        const lines = linesOf(points);
        chart.element.hidden = lines.length === 0;
        if (lines.length > 0)
          chart.show(iterations, lines, description, { to: burnIn, label: "burn-in" });
      }
    },
  };
}

/**
 * @param {Api["TracePoint"][]} points
 * @returns {Line[]}
 */
function linkRate(points) {
  return [{ label: "Link rate", values: points.map((point) => point.link_rate) }];
}

/**
 * One line for each field, or two where the files have rates of their own.
 * @param {Api["TracePoint"][]} points
 * @returns {Line[]}
 */
function mistakes(points) {
  return (points[0]?.fields ?? []).flatMap(({ name }, place) => {
    const rates = points.map((point) => point.fields[place]?.mistakes);
    const a = rates.map((rate) => rate?.a ?? null);
    const b = rates.map((rate) => rate?.b ?? null);
    if (a.every((rate, at) => rate === b[at])) return [{ label: name, values: a }];
    return [
      { label: `${name} in a`, values: a },
      { label: `${name} in b`, values: b },
    ];
  });
}

/**
 * @param {Api["TracePoint"][]} points
 * @returns {Line[]}
 */
function hazards(points) {
  const lines = (points[0]?.fields ?? []).map(({ name }, place) => ({
    label: name,
    values: points.map((point) => point.fields[place]?.hazard ?? null),
  }));
  return lines.filter((line) => line.values[0] !== null);
}
