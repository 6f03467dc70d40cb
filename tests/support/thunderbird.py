"""Drive a real Thunderbird on a throw-away profile.

    with Thunderbird(folder, "bob@example.org", smtp_port=sink.port) as tb:
        shown = tb.open(tb.add(message_bytes))
        shown.body, shown.attachments, shown.banner

Importing this module moves the process into a loopback-only network namespace, so that servers
started afterwards share it with Thunderbird.
"""

import base64
import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from . import network, thunderbird_prefs, tools
from .marionette import Marionette, MarionetteError

network.isolate()

SUPPORT = Path(__file__).resolve().parent
XPI = Path(os.environ.get("ESSMAIL_XPI", SUPPORT.parents[1] / "out" / "essmail.xpi"))
ADDON_ID = "essmail@essmail.invalid"
FRENCH_PACK = Path("/usr/lib/thunderbird/extensions/langpack-fr@thunderbird.mozilla.org.xpi")
PLACES = ("pane", "tab", "window", "file")
TIMEOUT = int(os.environ.get("ESSMAIL_TEST_DEADLINE", 90)) + 30

MOUNT_HELPERS = """
    Services.io.getProtocolHandler("resource").QueryInterface(Ci.nsIResProtocolHandler)
      .setSubstitution("essmail-test", Services.io.newURI(arguments[0]));"""
HELPERS = 'const tb = ChromeUtils.importESModule("resource://essmail-test/thunderbird.mjs");'


class ScriptError(AssertionError):
    """A script threw in Thunderbird, or was interrupted by a dialog that nobody expected."""


@dataclass
class Shown:
    """What a person sees of the message on display."""

    subject: str
    body: str
    attachments: list  # their names
    banner: str | None  # all of its text
    marking: str | None
    notifications: list  # the text of each bar above the message
    signed: str | None  # Thunderbird's own badges, such as "ok"
    encrypted: str | None


def wait_for(condition, what, timeout=TIMEOUT):
    """tools.wait_for(), with the patience that Thunderbird needs."""
    return tools.wait_for(condition, what, timeout)


class Thunderbird:
    """One Thunderbird process. Several can run at once, each on its own profile.

    `profile` is a folder, which may already hold an NSS database and `essmail/`. `addon` is the
    archive to install for good, or None. `smime` gives the identity the database's own certificate
    for `address`. `display` opens a window on $DISPLAY. The attributes may be changed between
    `stop` and `start`.
    """

    def __init__(self, profile, address="bob@example.org", *, name=None, smtp_port=1, addon=XPI,
                 smime=True, language="en-US", dark=False, display=False, prefs=None, env=None):
        self.profile = Path(profile)
        self.address = address
        self.name = name or address.partition("@")[0].title()
        self.smtp_port = smtp_port
        self.addon = addon
        self.smime = smime
        self.language = language
        self.dark = dark
        self.display = display
        self.prefs = dict(prefs or {})
        self.env = dict(env or {})
        self.process = None
        self.marionette = None
        self._expects_dialogs = False

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def start(self):
        """Start, and return once the main window and the add-on are ready."""
        self._write_profile()
        port_file = self.profile / "MarionetteActivePort"
        port_file.unlink(missing_ok=True)
        self._launch()

        def port():
            if self.process.poll() is not None:
                raise AssertionError(f"Thunderbird exited at start-up:\n{self.log()}")
            return port_file.exists() and port_file.read_text().strip()

        try:
            self.marionette = Marionette(int(wait_for(port, "Marionette")), TIMEOUT)
            self._execute(MOUNT_HELPERS, [SUPPORT.as_uri() + "/"])
            self.js("await tb.prepare(...args)", bool(self.addon) and ADDON_ID, self.smime)
        except BaseException:
            self.kill()
            raise
        return self

    def stop(self):
        """Quit as a user would. Does nothing if Thunderbird is not running."""
        try:
            if self.marionette:
                self.marionette.send("Marionette:Quit", flags=["eForceQuit"])
                self.marionette.close()
                self.process.wait(TIMEOUT)
        except (OSError, MarionetteError):
            pass
        finally:
            self.kill()

    def kill(self):
        """End the process at once, as a crash would."""
        if self.marionette:
            self.marionette.close()
        if self.process and self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
        self.process = self.marionette = None
        self._expects_dialogs = False

    def restart(self):
        self.stop()
        return self.start()

    def hand_over(self):
        """Let go of the remote control, and return when the person quits Thunderbird."""
        self.marionette.send("WebDriver:DeleteSession")
        self.marionette.close()
        self.marionette = None
        self.process.wait()

    def log(self):
        """What Thunderbird printed in this run, its console included, less GTK's complaints."""
        lines = (self.profile / "thunderbird.log").read_text(errors="replace").splitlines()
        return "\n".join(line for line in lines if line and "gtk_" not in line)

    def errors(self):
        """The errors and warnings in the log that come from the add-on."""
        return [entry for entry in re.split(r"\n(?=\S)", self.log())
                if re.search("chrome://essmail/|essmail:", entry)]

    def js(self, script, *args):
        """Run the body of an async function in the main window, with full privileges.

        It sees `args`, and the exports of thunderbird.mjs as `tb`. The result travels as JSON.
        """
        outcome = self._execute(
            f"{HELPERS} const args = JSON.parse(arguments[0]);"
            f"return tb.run(async () => {{ {script}\n }});", [json.dumps(args)])
        while outcome is None:
            outcome = self._after_dialog()
        outcome = json.loads(outcome)
        if "error" in outcome:
            raise ScriptError(outcome["error"])
        return outcome.get("value")

    def wait(self, expression, *args):
        """Return the first true value of a JavaScript expression."""
        return self.js(f"return tb.until(async () => ({expression}));", *args)

    def call(self, operation, arguments=None):
        """Run an operation of the library through the add-on, and return its JSON."""
        return self.js("return tb.module('core/library').call(...args).json;",
                       operation, arguments or {})

    def answer_dialogs(self, *answers):
        """Answer prompts from now on: True accepts, False cancels, a string is typed in.

        Prompts beyond the answers are cancelled. `dialogs()` lists all that appeared.
        """
        self._expects_dialogs = True
        self.js("tb.answerDialogs(args);", *answers)

    def dialogs(self):
        """The text of each prompt since `answer_dialogs`."""
        return self.js("return tb.dialogs;")

    def set_primary_password(self, password):
        """Set it once running: a prompt at start-up would come before Marionette can answer."""
        self.js("await tb.keyToken().changePassword('', args[0]);", password)

    def lock(self):
        """Forget the primary password, so that the next use of a key prompts."""
        self.js("await tb.keyToken().logout();")

    def add(self, message, folder="Inbox"):
        """Deliver a message (bytes) to a local folder, made if need be, and return its URI."""
        with tempfile.NamedTemporaryFile(dir=self.profile) as file:
            file.write(message)
            file.flush()
            return self.js("return tb.addMessage(...args);", file.name, folder)

    def messages(self, folder="Inbox"):
        """The URIs of the messages in a folder, given by its local name or its URI."""
        return self.js("return tb.messages(args[0]);", folder)

    def source(self, uri):
        """The stored bytes of a message."""
        return self.js("return tb.stream(args[0]);", uri).encode("latin-1")

    def open(self, message, place="pane"):
        """Show a message in one of PLACES, closing the last one, and return what is shown.

        `message` is a URI, or bytes, which are first delivered or, for "file", saved as .eml.
        """
        if place == "file":
            content = message if isinstance(message, bytes) else self.source(message)
            handle, message = tempfile.mkstemp(".eml", dir=self.profile)
            with open(handle, "wb") as file:
                file.write(content)
        elif isinstance(message, bytes):
            message = self.add(message)
        return Shown(**self.js("await tb.open(...args); return tb.shown();", message, place))

    def shown(self):
        """What the place last opened shows now."""
        return Shown(**self.js("return tb.shown();"))

    def wait_shown(self, condition):
        """Return what is shown, once `condition(shown)` holds."""
        return wait_for(lambda: condition(shown := self.shown()) and shown, "the display to change")

    def attachment(self, name):
        """The bytes of an attachment of the message on display, as saving it would give them."""
        return self.js("return tb.attachment(args[0]);", name).encode("latin-1")

    def set_addon_enabled(self, enabled):
        self.js("await tb.setAddonEnabled(...args);", ADDON_ID, enabled)

    def screenshot(self, path, window="tb.messageWindow().top"):
        """Save a PNG of the window that a JavaScript expression gives."""
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_bytes(base64.b64decode(self.js(f"return tb.screenshot({window});")))

    def _execute(self, script, args):
        return self.marionette.send("WebDriver:ExecuteScript", script=script, args=args,
                                    sandbox="system", newSandbox=False)

    def _after_dialog(self):
        """Marionette abandons a script when a prompt opens. Pick its result up again."""
        try:
            if not self._expects_dialogs:
                text = self.marionette.send("WebDriver:GetAlertText")
                self.marionette.send("WebDriver:DismissAlert")
                raise ScriptError(f"unexpected dialog: {text}")
            return self._execute(f"{HELPERS} return tb.lastRun;", [])
        except MarionetteError as error:
            if error.kind != "unexpected alert open":
                raise
            time.sleep(0.05)
            return None

    def _write_profile(self):
        installed = self.profile / "extensions" / f"{ADDON_ID}.xpi"
        installed.parent.mkdir(parents=True, exist_ok=True)
        if self.addon:
            shutil.copy2(self.addon, installed)
        else:
            installed.unlink(missing_ok=True)
        prefs = thunderbird_prefs.account(self.address, self.name, self.smtp_port)
        if (self.profile / "prefs.js").exists():
            # Keep the accounts that a test has added since the first start.
            del prefs["mail.accountmanager.accounts"]
        prefs |= thunderbird_prefs.NO_VENDOR_TRAFFIC | thunderbird_prefs.UNATTENDED
        prefs |= thunderbird_prefs.appearance(self.language, self.dark) | self.prefs
        (self.profile / "user.js").write_text("".join(
            f"user_pref({json.dumps(name)}, {json.dumps(value)});\n"
            for name, value in prefs.items()))

    def _launch(self):
        # Debian's wrapper script would migrate and inspect the user's own profile folder.
        program = Path("/usr/lib/thunderbird/thunderbird")
        command = [program if program.exists() else "thunderbird", "--no-remote", "--profile",
                   self.profile, "--marionette", "--remote-allow-system-access"]
        home = self.profile / "home"
        home.mkdir(exist_ok=True)
        env = {name: value for name, value in os.environ.items()
               if not (name.startswith("XDG_") and name.endswith("_HOME"))}
        env.setdefault("XAUTHORITY", str(Path.home() / ".Xauthority"))
        env |= {"HOME": str(home), "MOZ_CRASHREPORTER_DISABLE": "1", "NO_AT_BRIDGE": "1",
                "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
        if not self.display:
            env |= {"MOZ_HEADLESS": "1", "MOZ_HEADLESS_WIDTH": "1366", "MOZ_HEADLESS_HEIGHT": "900"}
        with open(self.profile / "thunderbird.log", "wb") as log:
            self.process = subprocess.Popen(
                command, env=env | self.env, stdin=subprocess.DEVNULL, stdout=log,
                stderr=subprocess.STDOUT, start_new_session=True)
