// Puts the marking at the head and foot of each printed page. It is written as an important rule
// of a user style sheet, which outranks any style of the message's own.

import { Hooks } from "../core/hooks.mjs";
import { conversions } from "../gate/conversions.mjs";

const TOPIC = "document-element-inserted";
// About how many bold capitals fit on a line of a page.
const LINE_LENGTH = 55;

const hooks = new Hooks();

/** The conversion whose document each browser is about to make. */
const expected = new WeakMap();

function styleSheet(marking) {
  const room = `${Math.ceil(marking.length / LINE_LENGTH) * 14 + 10}pt`;
  return `@media print {
    :root {
      all: revert !important;
      box-decoration-break: clone !important;
      padding-block: ${room} !important;
    }
    :root::before, :root::after {
      all: initial !important;
      content: "${CSS.escape(marking)}" !important;
      position: fixed !important;
      z-index: 2147483647 !important;
      inset-inline: 0 !important;
      background: white !important;
      color: black !important;
      font: bold 11pt/14pt sans-serif !important;
      text-align: center !important;
    }
    :root::before { top: 0 !important; }
    :root::after { bottom: 0 !important; }
    body { isolation: isolate !important; }
  }`;
}

function mark(document, channel, marking) {
  const window = document?.documentElement && document.defaultView;
  if (window?.docShell.currentDocumentChannel == channel) {
    const utils = window.windowUtils;
    const url = `data:text/css;charset=utf-8,${encodeURIComponent(styleSheet(marking))}`;
    utils.loadSheetUsingURIString(url, utils.USER_SHEET);
    return true;
  }
  return false;
}

function describe({ marking, privacy_mark: privacyMark }) {
  return privacyMark ? `${marking} “${privacyMark}”` : marking;
}

function onConversion({ verdict: { report }, channel }) {
  const labels = [report, ...report.parts].map(each => each.label).filter(Boolean);
  const markings = new Set(labels.map(describe));
  const load = channel?.loadInfo;
  if (markings.size && load?.externalContentPolicyType == Ci.nsIContentPolicy.TYPE_DOCUMENT) {
    const marking = [...markings].join(" / ");
    const context = load.browsingContext;
    if (!mark(context.window?.document, channel, marking)) {
      expected.set(context, { channel, marking });
    }
  }
}

function onDocument(document) {
  const context = document.defaultView?.browsingContext;
  const { channel, marking } = (context && expected.get(context)) ?? {};
  if (channel && mark(document, channel, marking)) {
    expected.delete(context);
  }
}

/** Begins to mark each message's document, whether it is on display or loaded only to print. */
export function start() {
  hooks.add(conversions.connect(onConversion));
  Services.obs.addObserver(onDocument, TOPIC);
  hooks.add(() => Services.obs.removeObserver(onDocument, TOPIC));
}

/** Stops. */
export const stop = hooks.remove;
