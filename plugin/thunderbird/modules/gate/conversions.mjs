import { Signal } from "../core/signal.mjs";

/**
 * @typedef {object} Conversion
 * @property {import("./verdict.mjs").Verdict} verdict - It always has a report.
 * @property {"display"|"editor"|"index"} purpose - What the output is for.
 * @property {?nsIChannel} channel - Where the message came from.
 * @property {string} editedURI - The message's URI, when the purpose is "editor".
 * @property {boolean} quoting - The output is to be quoted in a reply.
 */

/** Emits a Conversion for each S/MIME message that meets the gate, before libmime is fed. */
export const conversions = new Signal();
