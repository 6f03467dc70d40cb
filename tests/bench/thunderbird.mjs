// The timed actions of bench_thunderbird.py. They run inside Thunderbird, and return milliseconds.

import { setTimeout } from "resource://gre/modules/Timer.sys.mjs";

const tb = ChromeUtils.importESModule("resource://essmail-test/thunderbird.mjs");

const now = () => tb.mainWindow().performance.now();

function painted() {
  const window = tb.mainWindow();
  return new Promise(resolve => window.requestAnimationFrame(() => window.setTimeout(resolve)));
}

function isShown(window) {
  const { readyState, body } = window.getMessagePaneBrowser().contentDocument;
  return window.msgLoaded && readyState == "complete" && body?.innerText.trim();
}

async function enter(name) {
  await tb.close();
  const pane = tb.threePane();
  pane.displayFolder(tb.folder(name));
  await tb.until(() => pane.dbViewWrapperListener.allMessagesLoaded && pane.gDBView.rowCount);
  await painted();
  return pane;
}

/** For each message of a folder, the time from selecting it until it is loaded and laid out. */
export async function showEach(name) {
  const pane = await enter(name);
  const window = tb.messageWindow();
  const times = [];
  for (let index = 0; index < pane.gDBView.rowCount; index++) {
    await tb.close();
    await tb.until(() => !isShown(window));
    await painted();
    await new Promise(resolve => ChromeUtils.idleDispatch(resolve));
    const start = now();
    pane.threadTree.selectedIndex = index;
    while (!isShown(window)) {
      if (now() - start > 60_000) {
        throw new Error(`message ${index} of ${name} was not shown`);
      }
      await new Promise(resolve => setTimeout(resolve, 1));
    }
    times.push(now() - start);
    const { body, attachments } = await tb.shown();
    if (body != "Hello." || attachments.join() != "file.bin") {
      throw new Error(`${name} showed "${body}" and [${attachments}]`);
    }
  }
  return times;
}

/** The time to draw that many screens of the message list, evenly spread over the folder. */
export async function scroll(name, screens) {
  const pane = await enter(name);
  const tree = pane.threadTree;
  // Frames follow at once, so that waiting for the next one hides no work.
  Services.prefs.setIntPref("layout.frame_rate", 10000);
  await painted();
  const start = now();
  for (let screen = 0; screen < screens; screen++) {
    const index = Math.floor((screen * pane.gDBView.rowCount) / screens);
    tree.scrollToIndex(index, true);
    do {
      await painted();
    } while (!tree.getRowAtIndex(index)?.textContent.includes("Message"));
  }
  const elapsed = now() - start;
  Services.prefs.clearUserPref("layout.frame_rate");
  await enter("plain-small"); // The next start-up opens the last folder.
  return elapsed;
}
