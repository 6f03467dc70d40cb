/* global ExtensionAPI */

// The add-on's entry point. It publishes the archive as chrome://essmail/content/ and hands over
// to modules/main.mjs.

"use strict";

this.essmail = class extends ExtensionAPI {
  onStartup() {
    this.chromePackage = Cc["@mozilla.org/addons/addon-manager-startup;1"]
      .getService(Ci.amIAddonManagerStartup)
      .registerChrome(Services.io.newURI("manifest.json", null, this.extension.rootURI), [
        ["content", "essmail", "./"],
      ]);
    this.main = ChromeUtils.importESModule("chrome://essmail/content/modules/main.mjs");
    this.main.start(this.extension);
  }

  onShutdown(isAppShutdown) {
    this.main?.stop(isAppShutdown);
    if (!isAppShutdown) {
      this.chromePackage.destruct();
      // Otherwise the next release would be run from this one's compiled scripts.
      Services.obs.notifyObservers(null, "startupcache-invalidate");
    }
  }

  getAPI() {
    const opener = "chrome://essmail/content/modules/settings/open.mjs";
    return { essmail: { openSettings: () => ChromeUtils.importESModule(opener).openSettings() } };
  }
};
