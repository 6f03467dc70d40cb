// The global index reads through the gate, but keeps what it has read. So the labelled messages
// that it has met are listed, and indexed again whenever the settings differ from those of then.

import { JSONFile } from "resource://gre/modules/JSONFile.sys.mjs";
import { Hooks } from "../core/hooks.mjs";
import { onSettingsChanged, settingsStamp } from "../core/settings-signal.mjs";
import { conversions } from "./conversions.mjs";

const VERSION = 1;

const lazy = {};
ChromeUtils.defineESModuleGetters(lazy, {
  GlodaDatastore: "resource:///modules/gloda/GlodaDatastore.sys.mjs",
  GlodaMsgIndexer: "resource:///modules/gloda/IndexMsg.sys.mjs",
});

const hooks = new Hooks();

/** Holds {version, stamp, messageIds}. If it is lost, the only cost is to index all mail again. */
let record;
let messageIds;

function indexerOn() {
  return Services.prefs.getBoolPref("mailnews.database.global.indexer.enabled");
}

function dependsOnSettings(report) {
  return Boolean(report.label) || report.access != "allow" || report.parts.some(dependsOnSettings);
}

function onConversion({ verdict, purpose, channel }) {
  const { report } = verdict;
  if (purpose == "index" && indexerOn() && !report.encrypted && dependsOnSettings(report)) {
    messageIds.add(channel.URI.QueryInterface(Ci.nsIMsgMessageUrl).messageHeader.messageId);
    record.saveSoon();
  }
}

/** Mail that was indexed without the gate may be labelled, and only reading it again can tell. */
function indexEverything() {
  for (const folder of Object.values(lazy.GlodaDatastore._folderByID)) {
    folder._dirtyStatus += folder.kFolderFilthy - folder.dirtyStatus;
    lazy.GlodaDatastore.updateFolderDirtyStatus(folder);
  }
  lazy.GlodaMsgIndexer.indexingSweepNeeded = true;
}

async function indexLabelled() {
  const copies = await new Promise(resolve =>
    lazy.GlodaMsgIndexer.getMessagesByMessageID([...messageIds], resolve, null)
  );
  const headers = copies.flat().map(message => message.folderMessage).filter(Boolean);
  // This also marks them in their folders, so that the work is not lost if Thunderbird exits.
  lazy.GlodaMsgIndexer._reindexChangedMessages(headers, true);
}

async function catchUp() {
  const current = record;
  if (!current || !indexerOn()) {
    return;
  }
  const stamp = settingsStamp();
  if (stamp == current.data.stamp) {
    return;
  }
  ChromeUtils.importESModule("resource:///modules/gloda/GlodaPublic.sys.mjs");
  if (!current.data.stamp) {
    indexEverything();
  } else if (messageIds.size) {
    await indexLabelled();
  }
  current.data.stamp = stamp;
  current.saveSoon();
}

/** Begins to keep the list, and catches up with changes made while Thunderbird was closed. */
export function start() {
  const current = new JSONFile({
    path: PathUtils.join(PathUtils.profileDir, "essmail-index.json"),
    dataPostProcessor: data =>
      data?.version == VERSION && Array.isArray(data.messageIds)
        ? data
        : { version: VERSION, stamp: null, messageIds: [] },
    beforeSave: () => {
      current.data.messageIds = [...messageIds];
    },
  });
  current.ensureDataReady();
  [record, messageIds] = [current, new Set(current.data.messageIds)];
  hooks.add(() => {
    // What is indexed from now on does not pass the gate.
    record = null;
    current.finalize().then(() => record ?? IOUtils.remove(current.path));
  });
  hooks.add(conversions.connect(onConversion));
  hooks.add(onSettingsChanged(catchUp));
  ChromeUtils.idleDispatch(catchUp, { timeout: 5000 });
}

/** Stops, and drops the list. */
export const stop = hooks.remove;
