// Shows what would stop the send, or deserves a second thought, while the message is written.

const TYPE = "essmail-compose";

/**
 * @param {Composition} composition - That of the window.
 * @returns {Function} Removes the notices.
 */
export function showNotices(composition) {
  // By their text. One that the user has dismissed stays here, so that it does not come back.
  const shown = new Map();

  function withdraw(text) {
    const box = composition.stock.notifications;
    shown.get(text).then(notice => notice.isConnected && box.removeNotification(notice, true));
    shown.delete(text);
  }

  function update() {
    const { problems, warnings, lowered } = composition.findings;
    // Thunderbird has its own notice for Bcc with encryption.
    const doubts = [lowered, ...warnings.filter(each => each.kind != "bcc").map(each => each.text)];
    const faults = [composition.saveFailure, ...problems];
    const wanted = new Set([...faults, ...doubts].filter(Boolean));
    [...shown.keys()].filter(text => !wanted.has(text)).forEach(withdraw);
    for (const text of [...wanted].filter(each => !shown.has(each))) {
      const box = composition.stock.notifications;
      const priority = faults.includes(text)
        ? box.PRIORITY_CRITICAL_LOW
        : box.PRIORITY_WARNING_HIGH;
      shown.set(text, box.appendNotification(TYPE, { label: text, priority }, []));
    }
  }

  const disconnect = composition.changed.connect(update);
  return () => {
    disconnect();
    [...shown.keys()].forEach(withdraw);
  };
}
