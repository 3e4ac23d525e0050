// Keeps the page current by fetching it again, and leaves the reader's folds as they are.

const PERIOD_MS = 2000;
const PATIENCE_MS = 10000;

/** The folds that the reader has opened or closed, by id. @type {Map<string, boolean>} */
const folds = new Map();

/** @param {Document} fresh */
function adopt(fresh) {
  for (const fold of fresh.querySelectorAll("details")) {
    fold.open = folds.get(fold.id) ?? fold.open;
  }
  for (const selector of ["#load", "main"]) {
    const shown = document.querySelector(selector);
    const next = fresh.querySelector(selector);
    if (shown && next && !shown.isEqualNode(next)) shown.replaceWith(next);
  }
}

/** @returns {Promise<boolean>} Whether the coordinator answered. */
async function refresh() {
  // A URL that holds the token as a password cannot be fetched.
  const url = location.origin + location.pathname + location.search;
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (!response.ok) return false;
    adopt(new DOMParser().parseFromString(await response.text(), "text/html"));
    return true;
  } catch {
    return false;
  }
}

/** @returns {Promise<void>} */
async function tick() {
  const selecting = getSelection()?.isCollapsed === false;
  if (!document.hidden && !selecting) {
    document.querySelector("#offline")?.toggleAttribute("hidden", await refresh());
  }
  setTimeout(tick, PERIOD_MS);
}

document.addEventListener("click", (event) => {
  const fold = event.target instanceof Element && event.target.closest("summary")?.parentElement;
  if (fold instanceof HTMLDetailsElement) folds.set(fold.id, !fold.open);
});
setTimeout(tick, PERIOD_MS);
