#include "tests/support/fixture.h"

#include <cert.h>
#include <ftw.h>
#include <gio/gio.h>
#include <nss.h>
#include <stdio.h>

static char *root;
static char *scratch;
static char *profile;

/* Programs run without LD_LIBRARY_PATH, which may point at Thunderbird's NSS. */
static GBytes *run(const char *const *argv, GBytes *input, gboolean must_succeed)
{
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE |
                                  G_SUBPROCESS_FLAGS_STDERR_PIPE);
    g_autofree char *tests = g_build_filename(root, "tests", NULL);
    g_subprocess_launcher_unsetenv(launcher, "LD_LIBRARY_PATH");
    g_subprocess_launcher_setenv(launcher, "PYTHONPATH", tests, TRUE);

    g_autoptr(GError) error = NULL;
    g_autoptr(GSubprocess) child = g_subprocess_launcher_spawnv(launcher, argv, &error);
    g_assert_no_error(error);
    g_autoptr(GBytes) nothing = g_bytes_new_static("", 0);
    g_autoptr(GBytes) output = NULL;
    g_autoptr(GBytes) complaint = NULL;
    g_subprocess_communicate(child, input ? input : nothing, NULL, &output, &complaint, &error);
    if (!error && g_subprocess_get_successful(child))
        return g_steal_pointer(&output);
    if (must_succeed) {
        g_assert_no_error(error);
        g_error("%s failed: %.*s", g_strjoinv(" ", (char **)argv), (int)g_bytes_get_size(complaint),
                (const char *)g_bytes_get_data(complaint, NULL));
    }
    return NULL;
}

static char *find_root(void)
{
    char *folder = g_file_read_link("/proc/self/exe", NULL);
    for (;;) {
        g_autofree char *child = folder;
        folder = g_path_get_dirname(child);
        g_assert_cmpstr(folder, !=, child);
        g_autofree char *mark = g_build_filename(folder, "wscript", NULL);
        if (g_file_test(mark, G_FILE_TEST_EXISTS))
            return folder;
    }
}

void fixture_init(int *argc, char ***argv)
{
    gboolean only_listing = g_strv_contains((const char *const *)*argv, "-l");
    g_test_init(argc, argv, NULL);
    root = find_root();
    if (only_listing)
        return;
    scratch = g_dir_make_tmp("essmail-XXXXXX", NULL);
    g_assert_nonnull(scratch);
    g_bytes_unref(
        run((const char *[]){"python3", "-m", "support.export", scratch, NULL}, NULL, TRUE));
    profile = g_build_filename(scratch, "profile", NULL);
    g_autofree char *database = g_strconcat("sql:", profile, NULL);
    g_assert_cmpint(NSS_Initialize(database, "", "", SECMOD_DB, NSS_INIT_NOROOTINIT), ==,
                    SECSuccess);
}

static int remove_entry(const char *path, G_GNUC_UNUSED const struct stat *status,
                        G_GNUC_UNUSED int type, G_GNUC_UNUSED struct FTW *walk)
{
    return remove(path);
}

int fixture_run(void)
{
    int status = g_test_run();
    if (scratch)
        nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    return status;
}

const char *fixture_profile(void)
{
    return profile;
}

char *fixture_make_folder(void)
{
    char *folder = g_build_filename(scratch, "XXXXXX", NULL);
    g_assert_nonnull(g_mkdtemp(folder));
    return folder;
}

char *fixture_save(GBytes *bytes)
{
    g_autofree char *folder = fixture_make_folder();
    char *path = g_build_filename(folder, "file", NULL);
    g_assert_true(g_file_set_contents_full(path, g_bytes_get_data(bytes, NULL),
                                           (gssize)g_bytes_get_size(bytes),
                                           G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    return path;
}

GBytes *fixture_load(const char *path)
{
    g_autoptr(GError) error = NULL;
    char *data = NULL;
    gsize size = 0;
    g_file_get_contents(path, &data, &size, &error);
    g_assert_no_error(error);
    return g_bytes_new_take(data, size);
}

static const char *identity_file(const char *name, const char *file)
{
    g_autofree char *path = g_build_filename(scratch, name, file, NULL);
    return g_intern_string(path);
}

EssCertificate *fixture_certificate(const char *name)
{
    g_autoptr(GBytes) der = fixture_load(identity_file(name, "cert.der"));
    SECItem item = {siBuffer, (unsigned char *)g_bytes_get_data(der, NULL),
                    (unsigned int)g_bytes_get_size(der)};
    EssCertificate *certificate =
        CERT_NewTempCertificate(CERT_GetDefaultCertDB(), &item, NULL, PR_FALSE, PR_TRUE);
    g_assert_nonnull(certificate);
    return certificate;
}

const char *fixture_certificate_path(const char *name)
{
    return identity_file(name, "cert.pem");
}

const char *fixture_key_path(const char *name)
{
    return identity_file(name, "key.pem");
}

GBytes *fixture_source(const char *name)
{
    g_autofree char *path = g_build_filename(root, name, NULL);
    return fixture_load(path);
}

GBytes *fixture_corpus(const char *name)
{
    g_autofree char *beside = g_build_filename(root, "..", "shared", "corpus", NULL);
    const char *folder = g_getenv("ESSMAIL_CORPUS") ? g_getenv("ESSMAIL_CORPUS") : beside;
    if (!g_file_test(folder, G_FILE_TEST_IS_DIR)) {
        g_test_skip("no public test files in ../shared/corpus or $ESSMAIL_CORPUS");
        return NULL;
    }
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return fixture_load(path);
}

static GBytes *run_openssl(GBytes *input, va_list arguments, gboolean must_succeed)
{
    g_autoptr(GPtrArray) argv = g_ptr_array_new();
    for (char *word = "openssl"; word; word = va_arg(arguments, char *))
        g_ptr_array_add(argv, word);
    g_ptr_array_add(argv, NULL);
    return run((const char *const *)argv->pdata, input, must_succeed);
}

GBytes *fixture_openssl(GBytes *input, ...)
{
    va_list arguments;
    va_start(arguments, input);
    GBytes *output = run_openssl(input, arguments, TRUE);
    va_end(arguments);
    return output;
}

GBytes *fixture_try_openssl(GBytes *input, ...)
{
    va_list arguments;
    va_start(arguments, input);
    GBytes *output = run_openssl(input, arguments, FALSE);
    va_end(arguments);
    return output;
}

GBytes *fixture_python(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *expression = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *program = g_strdup_printf("import sys\n"
                                               "from support import cms, der, ess, mail, pki\n"
                                               "from support.cms import Signer\n"
                                               "sys.stdout.buffer.write(%s)",
                                               expression);
    return run((const char *[]){"python3", "-c", program, NULL}, NULL, TRUE);
}
