// Opens the settings in a tab of the main window.

import { Signal } from "../core/signal.mjs";

/** The address of the page. */
export const SETTINGS_PAGE = "chrome://essmail/content/modules/settings/page.html";

const requested = new Signal();
let awaitingReview = null;

/**
 * Shows the settings, in the tab that has them already if there is one.
 *
 * @param {object} [options] - What to show first.
 * @param {?object} [options.translator] - A report's "translator", for the user to review.
 */
export function openSettings({ translator = null } = {}) {
  const tabParams = { url: SETTINGS_PAGE, linkHandler: "single-page" };
  const window = Services.wm.getMostRecentWindow("mail:3pane");
  awaitingReview = translator;
  if (window) {
    const tabmail = window.document.getElementById("tabmail");
    const [tab] = settingsTabs(window);
    if (tab) {
      tabmail.switchToTab(tab);
    } else {
      tabmail.openTab("contentTab", tabParams);
    }
    window.focus();
    requested.emit();
  } else {
    Services.wm
      .getMostRecentWindow(null)
      .openDialog(
        "chrome://messenger/content/messenger.xhtml",
        "_blank",
        "chrome,dialog=no,all",
        null,
        {
          tabType: "contentTab",
          tabParams,
        }
      );
  }
}

/**
 * @param {Window} window - A main window.
 * @returns {object[]} Its tabs that show the settings, or are about to.
 */
export function settingsTabs(window) {
  const tabs = window.document.getElementById("tabmail")?.tabInfo ?? [];
  return tabs.filter(tab => tab.urlbar?.value == SETTINGS_PAGE);
}

/**
 * Hands a page each translator that awaits review, now and later.
 *
 * @param {Window} page - The page. Only one in the front window is served.
 * @param {function(object): void} review - Takes the translator.
 * @returns {Function} Ends that.
 */
export function onReviewRequested(page, review) {
  function serve() {
    const translator = awaitingReview;
    const front = Services.wm.getMostRecentWindow("mail:3pane");
    if (translator && page.browsingContext.topChromeWindow == front) {
      awaitingReview = null;
      review(translator);
    }
  }
  serve();
  return requested.connect(serve);
}
