// Translation, from the JSON form of the gettext catalogues that the build puts in locale/.

import { NetUtil } from "resource://gre/modules/NetUtil.sys.mjs";

let language = "en";
let catalogue = {};

/** Loads the catalogue for Thunderbird's language. Without one, the text stays English. */
export function loadCatalogue() {
  [language, catalogue] = [Services.locale.appLocaleAsBCP47.split("-")[0], {}];
  if (language == "en") {
    return;
  }
  let input;
  try {
    const uri = `chrome://essmail/content/locale/${language}.json`;
    input = NetUtil.newChannel({ uri, loadUsingSystemPrincipal: true }).open();
  } catch {
    return;
  }
  catalogue = JSON.parse(new TextDecoder().decode(NetUtil.readInputStream(input)));
  input.close();
}

/** @returns {{language: string, catalogue: object}} What the library needs to translate alike. */
export function translation() {
  return { language, catalogue };
}

/**
 * Translates a message and fills in its %s, %d, %u or numbered (%2$s) places.
 *
 * @param {string} message - The English text, as a literal so that xgettext finds it.
 * @param {...(string|number)} values - Inserted as they are.
 * @returns {string} Text, never markup.
 */
export function _(message, ...values) {
  const text = (Object.hasOwn(catalogue, message) && catalogue[message]) || message;
  let next = 0;
  return text.replace(/%%|%(?:(\d)\$)?[sdu]/g, (place, number) =>
    place == "%%" ? "%" : values[number ? number - 1 : next++]
  );
}
