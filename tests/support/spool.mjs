// Brings mail into the inbox of a Thunderbird that nothing controls any more, as in the demo.

import { setTimeout } from "resource://gre/modules/Timer.sys.mjs";
import { addMessage } from "resource://essmail-test/thunderbird.mjs";

const POLL_MS = 300;

/** Moves each .eml file that appears in `folder` into the inbox. */
export async function watch(folder) {
  for (const path of await IOUtils.getChildren(folder)) {
    if (path.endsWith(".eml")) {
      await addMessage(path, "Inbox");
      await IOUtils.remove(path);
    }
  }
  setTimeout(() => watch(folder), POLL_MS);
}
