// Shows the page that the address names.

import { signOutButton } from "./api/key.js";
import { el } from "./parts/dom.js";
import { emptyState, problem } from "./parts/notices.js";
import { jobPage } from "./pages/job.js";
import { jobsPage } from "./pages/jobs.js";
import { newJobPage } from "./pages/new.js";

const main = el("main", { tabIndex: -1 });
let visit = new AbortController();

/**
 * @param {string} path
 * @param {AbortSignal} signal Aborted when the user leaves the page.
 * @returns {Promise<HTMLElement> | HTMLElement}
 */
function page(path, signal) {
  const id = /^\/jobs\/([\w-]+)$/.exec(path)?.[1];
  if (id) return jobPage(id, signal);
  if (path === "/new") return newJobPage(signal);
  if (path === "/") return jobsPage(signal);
  return deadEnd(emptyState("There is no such page", "Check the address."));
}

/**
 * @param {HTMLElement} reason
 * @returns {HTMLElement}
 */
function deadEnd(reason) {
  const back = el("p", {}, el("a", { href: "#/" }, "Back to the jobs"));
  return el("div", { className: "stack" }, el("h1", {}, "Nothing to show"), reason, back);
}

/** @returns {Promise<void>} */
async function navigate() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  main.replaceChildren(el("p", { className: "muted" }, "Loading…"));
  let content;
  try {
    content = await page(location.hash.slice(1).split("?")[0] || "/", signal);
  } catch (error) {
    content = deadEnd(problem(error, navigate));
  }
  if (signal.aborted) return;
  main.replaceChildren(content);
  document.title = `${main.querySelector("h1")?.textContent} · stemlink`;
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
}

document.querySelector("nav")?.append(signOutButton);
document.body.append(main);
addEventListener("hashchange", navigate);
void navigate();
