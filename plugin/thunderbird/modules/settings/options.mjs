/* global browser */

// Swaps the tab of options.html for that of the settings.

const tab = await browser.tabs.getCurrent();
await browser.essmail.openSettings();
await browser.tabs.remove(tab.id);
