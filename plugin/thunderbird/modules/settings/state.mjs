// Reading all that the settings page shows, and changing it.

import { call } from "../core/library.mjs";
import { settingsChanged } from "../core/settings-signal.mjs";

/**
 * @returns {object} `settings` by key and `mayAdd` from config.list; `policies`, each that loads
 *   with the members of policy.show too; `usable`, those alone; `clearances`; and `translators`.
 * @throws {LibraryError} If the library or the settings do not load.
 */
export function readState() {
  const config = call("config.list").json;
  const policies = call("policy.list").json.policies.map(entry =>
    entry.problem ? entry : { ...entry, ...call("policy.show", { policy: entry.oid }).json }
  );
  policies.sort((a, b) => (a.name ?? "").localeCompare(b.name ?? ""));
  return {
    settings: Object.fromEntries(config.settings.map(setting => [setting.key, setting])),
    mayAdd: config.may_add,
    policies,
    usable: policies.filter(policy => !policy.problem),
    clearances: call("clearance.list").json.clearances,
    translators: call("trust.list").json.translators,
  };
}

/**
 * Runs an operation that writes. Open messages and the page follow at once, and after a failure the
 * page shows what is really stored.
 *
 * @param {string} operation - Such as "config.set".
 * @param {object} args - Its arguments.
 * @param {?Uint8Array} [data] - Its input.
 * @returns {object} Its result.
 */
export function change(operation, args, data = null) {
  try {
    return call(operation, args, data).json;
  } finally {
    settingsChanged();
  }
}
