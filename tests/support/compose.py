"""Write mail in a real compose window.

    window = Compose(tb).fill(to="bob@example.org", subject="Plans", body="Hello")
    window.pick("SECRET").options(TRIPLE_WRAP).send()
"""

import tempfile
import unittest
from pathlib import Path
from types import SimpleNamespace

from . import command, mail, sealed, smtp
from .thunderbird import Thunderbird, wait_for

MODULE = 'ChromeUtils.importESModule("resource://essmail-test/compose.mjs")'
TRIPLE_WRAP = "#essmail-triple-wrap"


def receipts_from(kind):
    return f'#essmail-page-receipts [type=radio][value="{kind}"]'


def category(selector, editor="inner"):
    return f'#essmail-{editor}-tags [value="{selector}"]'


class Compose:
    """Opens a compose window by the name of an nsIMsgCompType, on the messages in `uris`."""

    def __init__(self, tb, kind="New", *uris):
        self.tb = tb
        if kind:
            self.do("open", kind, uris)

    def js(self, script, *args):
        """As Thunderbird.js, with compose.mjs as `compose`, and `win` and `$` for the window."""
        return self.tb.js(f"const compose = {MODULE}, win = compose.window;"
                          f"const $ = selector => win.document.querySelector(selector); {script}",
                          *args)

    def do(self, name, *args):
        self.js(f"await compose.{name}(...args);", *args)
        return self

    def fill(self, **fields):
        return self.do("fill", fields)

    def pick(self, text, menu="essmail-class"):
        return self.do("pick", menu, text)

    def click(self, *selectors):
        return self.do("click", *selectors)

    def open_options(self):
        return self.click("#essmail-options-button")

    def accept(self):
        return self.click("#essmail-options-accept")

    def options(self, *selectors):
        """Opens the dialog, clicks on each of `selectors`, and accepts."""
        return self.open_options().click(*selectors).accept()

    def text_of(self, selector):
        return self.js("return $(args[0]).textContent;", selector)

    def state(self):
        return SimpleNamespace(**self.js("return compose.state();"))

    def wait(self, condition):
        """Returns what the window shows, once `condition` holds for that."""
        return wait_for(lambda: condition(state := self.state()) and state, "the window", 60)

    def wait_marking(self, marking):
        return self.wait(lambda state: state.marking == marking)

    def deliver(self, mode, *answers):
        """Sends or saves, and returns the text of the prompts, to which it gives `answers`."""
        self.tb.answer_dialogs(*answers)
        self.closed = self.js("return compose.deliver(args[0]);", mode)
        return "\n".join(self.tb.dialogs())

    def send(self, *answers, mode="Now"):
        """The same, and the message must leave."""
        prompts = self.deliver(mode, *answers)
        if not self.closed or (prompts and not answers):
            raise AssertionError(f"the message was not simply sent: {prompts}")
        return prompts

    def save(self, mode="SaveAsDraft", folder="Drafts"):
        """Returns the URI of what was saved."""
        before = self.tb.messages(folder)
        if prompts := self.deliver(mode):
            raise AssertionError(f"the message was not simply saved: {prompts}")
        return wait_for(lambda: set(self.tb.messages(folder)) - set(before), "the draft").pop()

    def close(self):
        self.do("close")

    def screenshot(self, path):
        self.tb.screenshot(path, f"{MODULE}.window")


class TestCase(unittest.TestCase):
    """One Thunderbird for the class: that of `who`, cleared for the example policy."""

    who = "alice"
    thunderbird_options = {}

    @classmethod
    def prepare(cls, profile):
        sealed.equip(profile, "CONFIDENTIAL", "Data=FINANCE", "Data=HEALTH", "Release=FRA")

    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="essmail-")))
        cls.profile = command.Profile(cls.folder / "profile", cls.who)
        cls.prepare(cls.profile)
        cls.sink = cls.enterClassContext(smtp.Sink())
        cls.tb = cls.enterClassContext(Thunderbird(
            cls.profile.path, f"{cls.who}@example.org", smtp_port=cls.sink.port,
            **cls.thunderbird_options))

    def setUp(self):
        self.sink.deliveries.clear()

    def tearDown(self):
        self.tb.js('[...Services.wm.getEnumerator("msgcompose")].forEach(each => each.close());')

    def compose(self, kind="New", *uris, **fields):
        usual = {"to": "bob@example.org", "subject": self.id().rpartition(".")[2], "body": "Text."}
        return Compose(self.tb, kind, *uris).fill(**(usual if kind == "New" else {}) | fields)

    def receive(self, content, folder="Inbox", **options):
        """Delivers an entity from bob, and returns its URI."""
        options = {"sender": "bob@example.org", "to": f"{self.who}@example.org"} | options
        return self.tb.add(mail.message(content, **options), folder)

    def sent(self, who="bob", **options):
        """The latest message that left, as OpenSSL opens it."""
        return sealed.open_with_openssl(self.sink.deliveries[-1].data, who, **options)

    def assert_stopped(self, window, *words, answers=(), mode="Now"):
        prompts = window.deliver(mode, *answers)
        for word in words:
            self.assertIn(word, prompts)
        self.assertEqual((window.closed, self.sink.deliveries), (False, []))
        return prompts
