/*
 * What the GLib tests share. The identities are those of pki.py: alice, bob, carol, ec, expired,
 * revoked, weak, untrusted, list-a and list-b, and the authorities ca and other-ca.
 * Nothing here returns a failure: it ends the test program.
 */
#pragma once

#include "nss-ess/ess.h"

/*
 * Use in place of g_test_init() and g_test_run(). Between them NSS is open on a throw-away
 * database that holds every identity's key, trusts ca and has its CRL.
 */
void fixture_init(int *argc, char ***argv);
int fixture_run(void);

/* The folder of that database. */
const char *fixture_profile(void);
/* A new, empty folder that lasts until fixture_run() returns. */
char *fixture_make_folder(void);
/* Saves bytes in a new file that lasts as long, and returns its path. */
char *fixture_save(GBytes *bytes);
GBytes *fixture_load(const char *path);

/* An identity's certificate, whether it is valid or not. */
EssCertificate *fixture_certificate(const char *name);
/* The paths of its certificate and key in PEM. They last as long as the program. */
const char *fixture_certificate_path(const char *name);
const char *fixture_key_path(const char *name);

/* A file of the source tree, such as "policies/x411.xml". */
GBytes *fixture_source(const char *name);
/* A public test file, such as "rfc4134/4.10.bin". Without them: NULL, and the test is skipped. */
GBytes *fixture_corpus(const char *name);

/* Runs openssl with `input` (or NULL) on its standard input, and returns its standard output. */
GBytes *fixture_openssl(GBytes *input, ...) G_GNUC_NULL_TERMINATED;
/* The same, but NULL if openssl fails. */
GBytes *fixture_try_openssl(GBytes *input, ...) G_GNUC_NULL_TERMINATED;

/*
 * Returns the bytes that a Python expression gives, with the modules cms, der, ess, mail and pki of
 * this folder and Signer at hand: fixture_python("mail.message(mail.sign(mail.text(), 'ec'))").
 */
GBytes *fixture_python(const char *format, ...) G_GNUC_PRINTF(1, 2);
