"""The message list marks IMAP mail without downloading it."""

from support import imap, reader, tools
from support.reader import ALLOWED

LIST = "ChromeUtils.importESModule('resource://essmail-test/list.mjs')"


class Imap(reader.TestCase):
    def test_marks_once_there_is_a_copy_or_it_is_opened(self):
        server = self.enterContext(imap.Server())
        inbox = self.route("addImapAccount", server.port, False)
        uris = {}
        for subject in ("opened", "copied", "last"):
            server.deliver(reader.message(ALLOWED, subject=subject))
            uris[subject] = self.route("fetchNew", inbox)
        self.tb.js(f"await {LIST}.show(args[0], 'cards');", inbox)
        self.assertEqual(self.tb.js("""
            const list = tb.module("display/list-markings");
            const headers = args.map(tb.header);
            await Promise.all(headers.map(list.learnMarking));
            return headers.filter(header => list.knownMarking(header) !== undefined).length;""",
                                    *uris.values()), 0)

        self.tb.open(uris["opened"])
        self.tb.js("const header = tb.header(args[0]);"
                   "header.folder.downloadMessagesForOffline([header], null);", uris["copied"])
        expected = dict.fromkeys(["opened", "copied"], "EXAMPLE CONFIDENTIAL") | {"last": None}
        tools.wait_for(lambda: self.tb.js(f"return {LIST}.current();") == expected, "two markings")
