// Building pieces of interface. Strings become text nodes, so they are never read as markup.

/**
 * Makes an HTML element, also in a XUL document.
 *
 * @param {Document} document - Its owner.
 * @param {string} name - Its tag.
 * @param {object} [attributes] - Names and values.
 * @param {...(Node|string|null|false)} children - Those that are null, false or empty are left out.
 * @returns {HTMLElement} The element.
 */
export function element(document, name, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/1999/xhtml", name);
  for (const [attribute, value] of Object.entries(attributes)) {
    made.setAttribute(attribute, value);
  }
  made.append(...children.filter(Boolean));
  return made;
}

/**
 * Applies one of the add-on's style sheets to a window, at once.
 *
 * @param {Window} window - The window.
 * @param {string} path - The sheet's path under modules/.
 * @returns {Function} Removes it.
 */
export function addStyleSheet(window, path) {
  const url = `chrome://essmail/content/modules/${path}`;
  const utils = window.windowUtils;
  utils.loadSheetUsingURIString(url, utils.AUTHOR_SHEET);
  return () => window.closed || utils.removeSheetUsingURIString(url, utils.AUTHOR_SHEET);
}
