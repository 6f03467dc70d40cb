// A new-mail notification shows the start of the stored text, which it reads without libmime.

import { MailNotificationManager } from "resource:///modules/MailNotificationManager.sys.mjs";
import { Hooks } from "../core/hooks.mjs";
import { _ } from "../core/i18n.mjs";
import { wrapMethod } from "../core/override.mjs";
import { isStoredTextWithheld, judgeStored } from "./verdict.mjs";

// How many messages the system's notification, and Thunderbird's own window, describe.
const [IN_SYSTEM_ALERT, IN_OWN_ALERT] = [1, 6];

const hooks = new Hooks();

/** Thunderbird makes no preview for a message that already has one. */
async function screen(header) {
  try {
    if (isStoredTextWithheld(await judgeStored(header))) {
      header.setStringProperty("preview", _("Content withheld"));
    }
  } catch {
    header.setStringProperty("preview", " ");
  }
}

async function screenFirst(notify, folder, keys, ...rest) {
  if (Services.prefs.getBoolPref("mail.biff.alert.show_preview")) {
    const system = Services.prefs.getBoolPref("mail.biff.use_system_alert", true);
    for (const key of keys.slice(0, system ? IN_SYSTEM_ALERT : IN_OWN_ALERT)) {
      await screen(folder.GetMessageHeader(key));
    }
  }
  return notify(folder, keys, ...rest);
}

/** Begins to judge new mail before it is announced. */
export function start() {
  hooks.add(wrapMethod(MailNotificationManager, "_fillAlertInfo", screenFirst));
}

/** Stops. */
export const stop = hooks.remove;
