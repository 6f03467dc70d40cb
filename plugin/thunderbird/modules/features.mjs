/**
 * The modules that hook into Thunderbird, in the order in which they start. Each exports `start()`
 * and `stop(quitting)`. Unless Thunderbird is quitting, `stop` undoes all that `start` did.
 *
 * @type {string[]}
 */
export const FEATURES = [
  "core/settings-signal",
  "display/current",
  "display/banner",
  "display/print",
  "display/details",
  "display/list-markings",
  "display/list",
  "gate/encrypted-state",
  "gate/converter",
  "gate/decoder",
  "gate/openpgp",
  "gate/forwarding",
  "gate/body-search",
  "gate/previews",
  "gate/calendar",
  "gate/global-index",
  "receipts/feature",
  "settings/feature",
  "compose/feature",
];
