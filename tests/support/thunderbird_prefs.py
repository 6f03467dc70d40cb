"""The preferences of a throw-away Thunderbird profile."""

NO_VENDOR_TRAFFIC = {
    "app.update.disabledForTesting": True,
    "browser.region.network.url": "",
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "browser.safebrowsing.downloads.enabled": False,
    "browser.safebrowsing.blockedURIs.enabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.usage.uploadEnabled": False,
    "extensions.blocklist.enabled": False,
    "extensions.getAddons.cache.enabled": False,
    "extensions.systemAddon.update.enabled": False,
    "extensions.update.enabled": False,
    "mail.inappnotifications.enabled": False,
    "mailnews.start_page.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "security.OCSP.enabled": 0,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "toolkit.telemetry.server": "",
}

UNATTENDED = {
    "browser.dom.window.dump.enabled": True,
    "devtools.console.stdout.chrome": True,
    "extensions.autoDisableScopes": 0,
    "focusmanager.testmode": True,
    "mail.accounthub.enabled": False,
    "mail.biff.play_sound": False,
    "mail.biff.show_alert": False,
    "mail.provider.suppress_dialog_on_startup": True,
    "mail.rights.version": 1000,
    "mail.shell.checkDefaultClient": False,
    "mail.spotlight.firstRunDone": True,
    "mailnews.database.global.indexer.enabled": False,
    "mailnews.start_page_override.mstone": "ignore",
    "marionette.port": 0,
    # With loopback alone, Thunderbird would take itself to be offline.
    "network.manage-offline-status": False,
    "offline.autoDetect": False,
    # Marionette would otherwise change many preferences that users leave alone.
    "remote.prefs.recommended": False,
    "toolkit.startup.max_resumed_crashes": -1,
}


def account(address, name, smtp_port):
    """One identity, whose mail is kept in Local Folders and leaves through loopback SMTP."""
    local = "mailbox://nobody@Local%20Folders"
    return {
        "mail.account.account1.identities": "id1",
        "mail.account.account1.server": "server1",
        "mail.accountmanager.accounts": "account1",
        "mail.accountmanager.defaultaccount": "account1",
        "mail.accountmanager.localfoldersserver": "server1",
        "mail.server.server1.hostname": "Local Folders",
        "mail.server.server1.name": "Local Folders",
        "mail.server.server1.type": "none",
        "mail.server.server1.userName": "nobody",
        "mail.identity.id1.draft_folder": f"{local}/Drafts",
        "mail.identity.id1.fcc_folder": f"{local}/Sent",
        "mail.identity.id1.stationery_folder": f"{local}/Templates",
        "mail.identity.id1.fullName": name,
        "mail.identity.id1.smtpServer": "smtp1",
        "mail.identity.id1.useremail": address,
        "mail.identity.id1.valid": True,
        "mail.smtp.defaultserver": "smtp1",
        "mail.smtpservers": "smtp1",
        "mail.smtpserver.smtp1.authMethod": 1,
        "mail.smtpserver.smtp1.hostname": "127.0.0.1",
        "mail.smtpserver.smtp1.port": smtp_port,
        "mail.smtpserver.smtp1.type": "smtp",
    }


def appearance(language, dark):
    return {"intl.locale.requested": language, "ui.systemUsesDarkTheme": int(dark)}
