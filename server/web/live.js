// Keeps the page current by fetching it again. It changes only the nodes that differ, so the
// reader's scrolling, focus, typing and folds stay as they are.

const PERIOD_MS = 2000;
const PATIENCE_MS = 10000;

let shownAt = new Date();
/** Why the last refresh brought no page. */
let trouble = "";

/** @param {Node} node */
function keyOf(node) {
  return node instanceof Element
    ? `${node.nodeName}#${node.id}.${node.getAttribute("class")}`
    : node.nodeName;
}

/** @param {Element} shown @param {Element} fresh */
function copyAttributes(shown, fresh) {
  for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === shown.getAttribute(name)) continue;
    if (value === null) shown.removeAttribute(name);
    else shown.setAttribute(name, value);
  }
}

/** Makes `shown` like `fresh`, whose nodes it may take. @param {Node} shown @param {Node} fresh */
function patch(shown, fresh) {
  if (shown.isEqualNode(fresh)) return;
  if (!(shown instanceof Element && fresh instanceof Element)) {
    shown.nodeValue = fresh.nodeValue;
    return;
  }
  copyAttributes(shown, fresh);
  /** @type {Map<string, ChildNode[]>} */
  const unused = new Map();
  for (const child of shown.childNodes) {
    const alike = unused.get(keyOf(child)) ?? [];
    alike.push(child);
    unused.set(keyOf(child), alike);
  }
  const children = [...fresh.childNodes].map((child) => {
    const kept = unused.get(keyOf(child))?.shift();
    if (kept) patch(kept, child);
    return kept ?? child;
  });
  for (const child of [...unused.values()].flat()) child.remove();
  let next = shown.firstChild;
  for (const child of children) {
    if (child === next) next = child.nextSibling;
    else shown.insertBefore(child, next);
  }
}

/** @param {Document} fresh */
function adopt(fresh) {
  const focused = document.activeElement;
  for (const selector of ["#load", "main"]) {
    const shown = document.querySelector(selector);
    const next = fresh.querySelector(selector);
    if (shown && next) patch(shown, next);
  }
  // A row that moves in the list loses the focus.
  if (focused instanceof HTMLElement && focused !== document.activeElement) {
    focused.focus({ preventScroll: true });
  }
  shownAt = new Date();
}

function isSelecting() {
  return getSelection()?.isCollapsed === false;
}

/** @param {number} status */
function troubleOf(status) {
  if (status === 404) return "This job has been deleted.";
  if (status === 401 || status === 403) {
    return "The token is not accepted any more. Reload the page to give the new one.";
  }
  return `The coordinator answered with error ${status}; still trying.`;
}

function showNotice() {
  const notice = document.querySelector("#notice");
  const reason = trouble || (isSelecting() ? "Updates are paused while text is selected." : "");
  const text = reason && `${reason} The page is as of ${shownAt.toLocaleTimeString()}.`;
  if (notice && notice.textContent !== text) notice.textContent = text;
}

/** @returns {Promise<void>} */
async function refresh() {
  try {
    // A URL that holds the token as a password cannot be fetched.
    const response = await fetch(location.origin + location.pathname + location.search, {
      headers: { "Subfloor-Refresh": "1" },
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    const text = await response.text();
    trouble = response.ok ? "" : troubleOf(response.status);
    if (response.ok && !isSelecting()) adopt(new DOMParser().parseFromString(text, "text/html"));
  } catch {
    trouble = "No answer from the coordinator; still trying.";
  }
  showNotice();
}

/** @returns {Promise<void>} */
async function tick() {
  if (!document.hidden) await refresh();
  setTimeout(tick, PERIOD_MS);
}

document.addEventListener("selectionchange", showNotice);
setTimeout(tick, PERIOD_MS);
