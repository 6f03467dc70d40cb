"""essmail seal takes mail as people save it, and writes what SMTP leaves alone."""

import email
import email.policy
import random
import re
import smtplib

from support import command, mail, sealed, smtp
from support.sealed import open_with_openssl

HEAD = b"From: alice@example.org\r\nTo: bob@example.org\r\nSubject: Test\r\n"
FRENCH = "Voilà l'été, à 20 € près.\n"
BINARY = bytes(range(256)) * 8 + b"\n\r\n\r"


def part(media_type, encoding, body):
    return mail.entity([f"Content-Type: {media_type}", f"Content-Transfer-Encoding: {encoding}"],
                       body)


def worst_relay(data):
    """What servers and mailboxes are known to do to mail."""
    data = bytes(byte & 0x7F for byte in data).replace(b"\0", b"")
    data = re.sub(rb"[ \t]+(?=\r\n)", b"", re.sub(rb"\r\n|\r|\n", b"\r\n", data))
    return re.sub(rb"([^\r\n]{998})(?=[^\r\n])", rb"\1\r\n", data.replace(b"\nFrom ", b"\n>From "))


class Input(command.TestCase):
    def setUp(self):
        super().setUp()
        self.alice = self.make_profile("alice")

    def seal(self, data, status=0):
        return self.alice.run("seal", self.alice.file(data), status=status)

    def relayed(self, data):
        return open_with_openssl(worst_relay(self.seal(data).stdout))

    def test_ways_of_saving_give_the_same_entity(self):
        clean = mail.message(mail.multipart(mail.text(FRENCH), mail.attachment(BINARY)))
        unix = clean.replace(b"\r\n", b"\n")
        wanted = self.relayed(clean).content
        for name, data in {
                "LF": unix, "CR": clean.replace(b"\r\n", b"\r"), "BOM": b"\xef\xbb\xbf" + clean,
                "mbox": b"From alice@example.org Mon Jan  1 10:00:00 2024\n" + unix,
                "mixed": clean.replace(b"\r\n", b"\n", 9), "blank lines first": b"\n\n" + unix,
                "UTF-16": clean.decode().encode("utf-16")}.items():
            with self.subTest(name):
                self.assertEqual(self.relayed(data).content, wanted)

    def test_safe_parts_are_not_encoded_again(self):
        odd = part("application/pdf", "base64", b"AAEC\r\nAwQF\r\n")
        safe = mail.multipart(mail.text("a=b"), odd, mail.attached_message(mail.message()))
        self.assertEqual(self.relayed(mail.message(safe)).content, safe)
        mixed = mail.multipart(mail.text(FRENCH), odd)
        self.assertIn(odd, self.relayed(mail.message(mixed)).content)

    def test_text_without_mime_headers(self):
        for text, charset in [("Hello.\n", None), (FRENCH, "utf-8"), ("No line end", None),
                              ("", None)]:
            with self.subTest(text):
                opened = self.relayed(HEAD + b"\r\n" + text.encode())
                self.assertEqual(opened.mime["Content-Type"].content_type, "text/plain")
                self.assertEqual((opened.text, opened.mime.get_param("charset")), (text, charset))

    def test_unstated_code_page_is_not_guessed(self):
        mime = self.relayed(HEAD + b"\r\ncaf\xe9 au lait\r\n").mime
        self.assertEqual((mime.get_param("charset"), mime.get_payload(decode=True)),
                         ("unknown-8bit", b"caf\xe9 au lait\r\n"))
        for data in (b"\r\ncaf\xe9\r\n", b"Comments: caf\xe9\r\n\r\nHello.\r\n"):
            self.assertIn("not UTF-8", self.seal(HEAD + data).stderr)
            self.assertEqual(self.seal(HEAD + data.decode("latin-1").encode()).stderr, "")

    def test_lines_that_relays_change(self):
        for text in ("ends with a space \n-- \n", "one\nFrom here on\n", "x" * 2000 + "\n",
                     "a\0b\n", "bare\rreturn\n", "é" * 500 + "\n"):
            with self.subTest(text[:20]):
                self.assertEqual(self.relayed(mail.message(mail.text(text[:-1]))).text, text)

    def test_binary_parts_keep_every_byte(self):
        for body in (BINARY, b"only\nline feeds\n"):
            for end in (b"\r\n", b"\n"):
                template = mail.message(mail.multipart(part("image/png", "binary", b"@@")))
                opened = self.relayed(template.replace(b"\r\n", end).replace(b"@@", body))
                self.assertEqual(opened.mime.get_payload(0).get_payload(decode=True), body)

    def test_random_trees_keep_their_content(self):
        chance = random.Random(2634)
        pieces = [b"word", b" ", b"\r\n", b"From ", "é".encode(), b"=", b"\t", b".", b"x" * 600]

        def tree(depth, leaves):
            if depth and chance.random() < 0.7:
                children = [tree(depth - 1, leaves) for _ in range(chance.randint(1, 3))]
                inner = mail.multipart(*children)
                return mail.attached_message(HEAD + inner) if chance.random() < 0.3 else inner
            is_text = chance.random() < 0.6
            leaves.append(b"".join(chance.choices(pieces, k=chance.randint(0, 20))) if is_text
                          else chance.randbytes(chance.randint(0, 300)))
            return part(*(("text/plain; charset=utf-8", "8bit") if is_text
                          else ("application/octet-stream", "binary")), leaves[-1])

        for number in range(12):
            leaves = []
            opened = self.relayed(HEAD + mail.multipart(tree(3, leaves), tree(3, leaves)))
            found = [each.get_payload(decode=True) for each in opened.mime.walk()
                     if not each.is_multipart()]
            self.assertEqual(found, leaves, number)
            self.assertIn(b"multipart/signed", opened.signed[0])

    def test_signature_over_8_bit_text_in_an_attached_message_survives(self):
        theirs = mail.message(sealed.labelled("PUBLIC", FRENCH))
        opened = self.relayed(mail.message(mail.multipart(mail.attached_message(theirs))))
        self.assertIn(theirs, opened.content)
        self.assertIn(b"smime-type=signed-data", opened.signed[0])

    def test_headers_stay_outside_and_become_7_bit(self):
        data = self.seal(
            "From: Alice Génin <alice@example.org>\nTo: bob@example.org\nSubject: Été\n"
            "X-Mozilla-Status: 0001\nContent-Type: text/plain\n"
            'Content-Disposition: attachment; filename="été.txt"\n\nHello.\n'.encode()).stdout
        outer = email.message_from_bytes(data, policy=email.policy.default)
        inner = open_with_openssl(data).mime
        self.assertTrue(data.isascii())
        self.assertEqual((outer["Subject"], outer["From"], outer["MIME-Version"]),
                         ("Été", "Alice Génin <alice@example.org>", "1.0"))
        self.assertEqual((inner.keys(), inner.get_filename()),
                         (["Content-Type", "Content-Disposition"], "été.txt"))
        self.assertIsNone(outer["X-Mozilla-Status"])
        self.assertRegex(outer["Message-ID"], r"^<[-0-9a-f]+@example.org>$")
        self.assertIsNotNone(outer["Date"].datetime)

    def test_parameter_with_a_name_too_long_to_fold_is_kept(self):
        for length in range(64, 76, 2):
            for header, value in [("Content-Type: text/plain", '="é"'),
                                  ("Content-Type: text/plain", "*=utf-8''%C3%A9"),
                                  ("Content-Disposition: inline", '="é"')]:
                field = f"{header}; {'a' * length}{value}\r\n".encode()
                result = self.alice.run("seal", "-", input=HEAD + field + b"\r\n" + FRENCH.encode(),
                                        timeout=60)
                self.assertIn(field, open_with_openssl(worst_relay(result.stdout)).content)

    def test_passes_through_smtp(self):
        data = self.seal(mail.message(mail.multipart(
            mail.text(FRENCH + ".\n..dots"), part("image/png", "binary", BINARY)))).stdout
        with smtp.Sink() as sink, smtplib.SMTP("127.0.0.1", sink.port) as client:
            client.sendmail("alice@example.org", ["bob@example.org"], data)
            opened = open_with_openssl(sink.wait().data)
        self.assertEqual(opened.text, FRENCH + ".\n..dots\n")
        self.assertEqual(opened.mime.get_payload(1).get_payload(decode=True), BINARY)

    def test_bad_input_is_named(self):
        deep = mail.text()
        for _ in range(70):
            deep = mail.multipart(deep)
        for data, words in [
                (b"", "empty"), (b"Just a note.\n", "Line 1 "),
                (HEAD + b"No gap here.\n", "Line 4 "),
                (b"To: bob@example.org\n\nHi\n", "From header"), (mail.message(deep), "64 levels"),
                (mail.message(to="bob"), "To header"), (b"\xff\xfeF\0r", "UTF-16"),
                (mail.message(to="bob@example.org, <broken, carol@example.org"), "To header")]:
            with self.subTest(words):
                result = self.seal(data, status=3)
                self.assertEqual(result.stdout, b"")
                self.assertIn(words, result.stderr)
