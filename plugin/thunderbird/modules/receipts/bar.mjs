// The bar above a message that says what became of a receipt. A window has one at most.

const TYPE = "essmail-receipt";

/** By window: the bar that is wanted there, which may still be on its way. */
const wanted = new Map();

function boxOf(window) {
  return window.gMessageNotificationBar.msgNotificationBar;
}

/**
 * Shows a bar in place of the last one.
 *
 * @param {Window} window - An about:message.
 * @param {object} bar - What to show.
 * @param {string} bar.state - Names the situation, in the attribute data-state.
 * @param {string} bar.text - Plain text.
 * @param {boolean} [bar.warning] - Something is wrong.
 * @param {{label: string, run: Function}[]} [bar.buttons] - Each closes the bar.
 */
export async function showBar(window, { state, text, warning = false, buttons = [] }) {
  const box = boxOf(window);
  const last = wanted.get(window);
  if (last?.text == text && last.element?.isConnected) {
    return; // Drawing it again would take the focus from its buttons, and have it read out again.
  }
  removeBar(window);
  const mine = { text };
  wanted.set(window, mine);
  const element = await box.appendNotification(
    TYPE,
    { label: text, priority: warning ? box.PRIORITY_WARNING_MEDIUM : box.PRIORITY_INFO_MEDIUM },
    buttons.map(({ label, run }) => ({
      label,
      callback() {
        removeBar(window);
        run();
        return true;
      },
    }))
  );
  mine.element = element;
  element.dataset.state = state;
  if (wanted.get(window) != mine) {
    box.removeNotification(element, true);
  }
}

/** @param {Window} window - An about:message, which need not have a bar. */
export function removeBar(window) {
  const element = wanted.get(window)?.element;
  wanted.delete(window);
  if (element?.isConnected) {
    boxOf(window).removeNotification(element, true);
  }
}
