// Tables, and the buttons that turn their pages.

import { box, button, el } from "./dom.js";

/** @import { Child } from "./dom.js" */

/**
 * @param {Child[]} cells
 * @returns {HTMLTableRowElement}
 */
export function row(cells) {
  return el("tr", {}, ...cells.map((cell) => el("td", {}, cell)));
}

/**
 * A table that scrolls sideways on a narrow screen, by keyboard too.
 * @param {string} name
 * @param {string[]} headings
 * @param {Child[][] | HTMLTableSectionElement} body
 * @returns {HTMLElement}
 */
export function table(name, headings, body) {
  const head = el("tr", {}, ...headings.map((heading) => el("th", { scope: "col" }, heading)));
  const rows = Array.isArray(body) ? el("tbody", {}, ...body.map(row)) : body;
  const whole = el("table", { ariaLabel: name }, el("thead", {}, head), rows);
  return el("div", { className: "scroll", tabIndex: 0 }, whole);
}

/** A place in a list that the API pages by cursor. */
export class Pager {
  /** @type {string[]} */
  #trail = [];
  /** @type {string | null} */
  #next = null;
  #back;
  #forward;

  /** @param {() => unknown} onTurn */
  constructor(onTurn) {
    this.#back = button("Previous", () => this.#trail.pop() && onTurn());
    this.#forward = button("Next", () => {
      if (this.#next === null) return;
      this.#trail.push(this.#next);
      this.#next = null;
      onTurn();
    });
    this.element = box("row", this.#back, this.#forward);
    this.element.hidden = true;
  }

  /** @returns {string | undefined} */
  get cursor() {
    return this.#trail.at(-1);
  }

  /** @returns {void} */
  rewind() {
    this.#trail = [];
  }

  /**
   * @param {string | null} next The `next_cursor` of the page that is shown.
   * @returns {void}
   */
  show(next) {
    this.#next = next;
    this.#back.ariaDisabled = String(!this.cursor);
    this.#forward.ariaDisabled = String(next === null);
    this.element.hidden = !this.cursor && next === null;
  }
}
