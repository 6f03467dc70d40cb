// Making an event or a task of a message copies its stored text, which is read without libmime.

import { NetUtil } from "resource://gre/modules/NetUtil.sys.mjs";
import { Hooks } from "../core/hooks.mjs";
import { _ } from "../core/i18n.mjs";
import { wrapMethod } from "../core/override.mjs";
import { MAIN_WINDOW, MESSAGE_WINDOW, watchWindows } from "../core/windows.mjs";
import { isStoredTextWithheld, judgeStored } from "./verdict.mjs";

const hooks = new Hooks();

/** The header itself or, for a refused message, one whose folder finds none of its text. */
async function screened(header) {
  if (!header.folder || !isStoredTextWithheld(await judgeStored(header))) {
    return header;
  }
  const folder = {
    getUriForMsg: () => header.folder.getUriForMsg(header),
    getMsgTextFromStream(input, charset, count) {
      NetUtil.readInputStream(input, count);
      return _("Content withheld");
    },
  };
  return new Proxy({}, { get: (target, name) => (name == "folder" ? folder : header[name]) });
}

function guardWindow({ calendarExtract, itemConversion }) {
  const own = new Hooks();
  own.add(
    wrapMethod(calendarExtract, "extractFromEmail", async (extract, header, ...rest) =>
      extract(await screened(header), ...rest)
    )
  );
  // Only the main window has a calendar to drop a message on.
  if (itemConversion) {
    own.add(
      wrapMethod(itemConversion, "calendarItemFromMessage", async (convert, item, header) =>
        convert(item, await screened(header))
      )
    );
  }
  return own.remove;
}

/** Guards the "Convert To" commands, and dropping a message on the calendar. */
export function start() {
  [MAIN_WINDOW, MESSAGE_WINDOW].forEach(url => hooks.add(watchWindows(url, guardWindow)));
}

/** Takes the guards out. */
export const stop = hooks.remove;
