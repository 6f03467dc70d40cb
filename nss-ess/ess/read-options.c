#include "nss-ess/cms/unwrap.h"
#include "nss-ess/ess/message.h"

static void shared_key_free(gpointer data)
{
    CmsSharedKey *shared = data;

    g_clear_pointer(&shared->identifier, g_bytes_unref);
    g_bytes_unref(shared->key);
    g_free(shared);
}

EssReadOptions *ess_read_options_new(EssReadFlags flags)
{
    EssReadOptions *options = g_new0(EssReadOptions, 1);

    options->flags = flags;
    options->shared_keys = g_ptr_array_new_with_free_func(shared_key_free);
    return options;
}

void ess_read_options_free(EssReadOptions *options)
{
    if (options == NULL)
        return;
    g_clear_pointer(&options->detached, g_bytes_unref);
    g_ptr_array_unref(options->shared_keys);
    g_free(options);
}

void ess_read_options_set_decrypt_func(EssReadOptions *options, EssDecryptFunc func, gpointer data)
{
    options->may_decrypt = func;
    options->may_decrypt_data = data;
}

void ess_read_options_set_detached(EssReadOptions *options, GBytes *content)
{
    g_return_if_fail(content != NULL);

    g_bytes_ref(content);
    g_clear_pointer(&options->detached, g_bytes_unref);
    options->detached = content;
}

void ess_read_options_add_key(EssReadOptions *options, GBytes *identifier, GBytes *key)
{
    g_return_if_fail(key != NULL);

    CmsSharedKey *shared = g_new0(CmsSharedKey, 1);
    shared->identifier = identifier != NULL ? g_bytes_ref(identifier) : NULL;
    shared->key = g_bytes_ref(key);
    g_ptr_array_add(options->shared_keys, shared);
}
