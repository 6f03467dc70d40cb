"""The marking in the message list."""

from support import ess, mail, paths, reader
from support.labelled import CONFIDENTIAL, INTERNAL, POLICY, PUBLIC, SECRET
from support.reader import labelled

LIST = "ChromeUtils.importESModule('resource://essmail-test/list.mjs')"
EXAMPLE = paths.POLICIES / "example-company.xml"


class Case(reader.TestCase):
    def fill(self, **entities):
        """Makes this test's folder, with the keywords as subjects. Returns the URIs."""
        self.folder = self.id().rpartition(".")[2][:40]
        return {subject: self.tb.add(mail.message(entity, subject=subject), self.folder)
                for subject, entity in entities.items()}

    def markings(self, view=None):
        if view:
            self.tb.js(f"await {LIST}.show(...args);", self.folder, view)
        return self.tb.js(f"return {LIST}.markings();")


def signed(classification, *arguments, **options):
    return mail.sign(mail.text(), labelled(classification, *arguments, **options))


class Markings(Case):
    def test_both_views_mark_allowed_and_refused_mail(self):
        self.fill(plain=mail.text(), unlabelled=mail.sign(mail.text()), allowed=signed(INTERNAL),
                  refused=mail.sign(mail.text(), labelled(SECRET), opaque=True))
        for view in ("cards", "table"):
            with self.subTest(view):
                self.assertEqual(self.markings(view), {
                    "plain": None, "unlabelled": None, "allowed": "EXAMPLE INTERNAL",
                    "refused": "EXAMPLE SECRET"})
                name, colours, inside = self.tb.js(f"""
                    const row = {LIST}.rowOf("refused");
                    const chip = row.querySelector(".essmail-list-marking");
                    const style = tb.threePane().getComputedStyle(chip);
                    const [inner, outer] = [chip, row].map(each => each.getBoundingClientRect());
                    await tb.until(() => row.ariaLabel);
                    return [await {LIST}.accessibleName(row), [style.color, style.backgroundColor],
                            inner.width > 50 && inner.top >= outer.top &&
                            inner.bottom <= outer.bottom && inner.right <= outer.right];""")
                self.assertRegex(name, "^Security label: EXAMPLE SECRET .*refused")
                self.assertEqual(colours, ["rgb(255, 255, 255)", "rgb(192, 24, 43)"])
                self.assertTrue(inside)

    def test_sender_cannot_plant_a_marking(self):
        genuine = mail.message(signed(PUBLIC), subject="genuine", headers={"Message-ID": "<a@b>"})
        uris = self.fill(untrusted=signed(PUBLIC, "untrusted"),
                         tampered=signed(PUBLIC).replace(b"Hello", b"Jello"),
                         wrapped=mail.multipart(mail.text(), mail.attached_message(genuine)))
        self.tb.open(self.tb.add(genuine, self.folder))
        uris["twin"] = self.tb.add(mail.message(subject="twin", headers={
            "Message-ID": "<a@b>", "SIO-Label": 'marking="EXAMPLE PUBLIC"'}), self.folder)
        expected = dict.fromkeys(uris) | {"genuine": "EXAMPLE PUBLIC"}
        self.assertEqual(self.markings("table"), expected)
        for uri in uris.values():
            self.tb.open(uri)
        self.assertEqual(self.markings(), expected)

    def test_encrypted_label_shows_only_once_opened(self):
        inner = labelled(CONFIDENTIAL)
        uris = self.fill(encrypted=mail.encrypt(signed(CONFIDENTIAL)),
                         wrapped=mail.triple_wrap(mail.text(), inner, outer=labelled(INTERNAL)))
        self.assertEqual(self.markings("cards"),
                         {"encrypted": None, "wrapped": "EXAMPLE INTERNAL (outer label)"})
        for uri in uris.values():
            self.tb.open(uri)
        self.assertEqual(self.markings(), dict.fromkeys(uris, "EXAMPLE CONFIDENTIAL"))

    def test_marking_follows_a_change_of_policy(self):
        uris = self.fill(signed=signed(INTERNAL), encrypted=mail.encrypt(signed(INTERNAL)))
        self.tb.open(uris["encrypted"])
        self.assertEqual(self.markings("cards"), dict.fromkeys(uris, "EXAMPLE INTERNAL"))
        renamed = self.profile.file(EXAMPLE.read_bytes().replace(b"INTERNAL", b"STAFF"), ".xml")
        self.addCleanup(self.change, "policy", "add", "--replace", EXAMPLE)
        self.change("policy", "add", "--replace", renamed)
        self.assertEqual(self.markings(), {"signed": "EXAMPLE STAFF", "encrypted": None})
        self.change("policy", "remove", POLICY)
        self.assertEqual(self.markings(), dict.fromkeys(uris))

    def test_markings_stay_with_their_messages(self):
        uris = self.fill(a=signed(PUBLIC), b=mail.text(), c=signed(SECRET), d=signed(INTERNAL))
        expected = self.markings("table")
        self.tb.js("tb.threePane().sortController.reverseSortThreadPane();")
        self.assertEqual(self.markings(), expected)
        self.tb.js("const header = tb.header(args[0]);"
                   "header.folder.deleteMessages([header], null, true, false, null, false);"
                   f"await tb.until(() => !{LIST}.rowOf('c'));", uris["c"])
        self.assertEqual(self.markings(),
                         {"a": "EXAMPLE PUBLIC", "b": None, "d": "EXAMPLE INTERNAL"})

    def test_rows_far_down_are_marked_after_scrolling(self):
        self.fill(first=signed(INTERNAL))
        self.tb.js("""
            const folder = tb.folder(args[0]).QueryInterface(Ci.nsIMsgLocalMailFolder);
            for (let n = 0; n < 150; n++) {
              folder.addMessage(args[1]);
            }""", self.folder, mail.message().decode())
        self.fill(last=signed(SECRET))
        self.markings("cards")
        for subject, marking in (("first", "EXAMPLE INTERNAL"), ("last", "EXAMPLE SECRET")):
            self.tb.js(f"""
                const {{ gDBView, threadTree }} = tb.threePane();
                const header = [...tb.folder(args[0]).messages].find(h => h.subject == args[1]);
                threadTree.scrollToIndex(gDBView.findIndexOfMsgHdr(header, true), true);
                await tb.until(() => {LIST}.rowOf(args[1]));""", self.folder, subject)
            self.assertEqual(self.markings()[subject], marking)

    def test_disabling_takes_the_markings_out(self):
        self.fill(labelled=signed(INTERNAL, categories=[
            ess.category("informative", POLICY + ".5", [0])]))
        self.assertEqual(self.markings("cards"), {"labelled": "EXAMPLE INTERNAL - DRAFT"})
        fill_row = "return `${tb.threePane().customElements.get('thread-card').prototype.fillRow}`;"
        self.assertNotIn("cellDataForColumns", self.tb.js(fill_row))
        self.tb.set_addon_enabled(False)
        try:
            self.assertEqual(self.tb.js(f"return {LIST}.current();"), {"labelled": None})
            self.assertIn("cellDataForColumns", self.tb.js(fill_row))
        finally:
            self.tb.set_addon_enabled(True)
        self.assertEqual(self.markings(), {"labelled": "EXAMPLE INTERNAL - DRAFT"})


class Locked(Case):
    password = "correct horse"

    def test_list_never_asks_for_the_password(self):
        self.tb.set_primary_password(self.password)
        self.tb.lock()
        self.tb.answer_dialogs()
        uris = self.fill(signed=signed(INTERNAL), encrypted=mail.encrypt(signed(INTERNAL)))
        self.assertEqual(self.markings("cards"), {"signed": "EXAMPLE INTERNAL", "encrypted": None})
        self.assertEqual(self.tb.dialogs(), [])
        self.tb.answer_dialogs(self.password)
        self.tb.open(uris["encrypted"])
        self.assertEqual(len(self.tb.dialogs()), 1)
        self.assertEqual(self.markings()["encrypted"], "EXAMPLE INTERNAL")
