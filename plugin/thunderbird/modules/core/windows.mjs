// Finds Thunderbird's windows, and the documents such as about:message that are nested in them.

/** Addresses for `watchWindows` and `openWindows`. */
export const MAIN_WINDOW = "chrome://messenger/content/messenger.xhtml";
export const MESSAGE_WINDOW = "chrome://messenger/content/messageWindow.xhtml";
export const COMPOSE_WINDOW = "chrome://messenger/content/messengercompose/messengercompose.xhtml";
export const THREE_PANE = "about:3pane";
export const MESSAGE_PANE = "about:message";

/**
 * @param {string} url - A document's address.
 * @returns {Window[]} The windows, top-level or nested, that have loaded it.
 */
export function openWindows(url) {
  const { typeAll } = Ci.nsIDocShellTreeItem;
  return [...Services.wm.getEnumerator(null)]
    .flatMap(top =>
      top.docShell.getAllDocShellsInSubtree(typeAll, Ci.nsIDocShell.ENUMERATE_FORWARDS)
    )
    .map(shell => shell.domWindow)
    .filter(window => window?.document.documentURI == url)
    .filter(window => window.document.readyState == "complete");
}

/**
 * Sets up each window with an address, now and whenever another has loaded.
 *
 * @param {string} url - A document's address.
 * @param {function(Window): ?Function} setUp - May return a function that undoes its work, which
 *   runs when the window closes or the watch ends.
 * @returns {Function} Ends the watch.
 */
export function watchWindows(url, setUp) {
  const releases = new Map();
  let watching = true;

  function adopt(window) {
    if (!watching || releases.has(window)) {
      return;
    }
    const undo = setUp(window);
    const release = () => {
      window.removeEventListener("unload", release);
      releases.delete(window);
      undo?.();
    };
    releases.set(window, release);
    window.addEventListener("unload", release);
  }

  // This comes just before "load", so the window's own handlers of that event run before ours.
  function observer(document) {
    if (document.documentURI == url) {
      const window = document.defaultView;
      window.addEventListener("load", () => adopt(window), { once: true });
    }
  }

  Services.obs.addObserver(observer, "chrome-document-loaded");
  openWindows(url).forEach(adopt);
  return () => {
    watching = false;
    Services.obs.removeObserver(observer, "chrome-document-loaded");
    [...releases.values()].forEach(release => release());
  };
}
