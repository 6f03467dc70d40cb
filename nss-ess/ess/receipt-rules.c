#include "nss-ess/ess/receipt-rules.h"

#include <string.h>

#define MAX_ADDRESS_LENGTH 254 /* RFC 5321 section 4.5.3.1.3, without the brackets. */

static EssMlReceiptPolicy policy_of(const EssMlData *last)
{
    return last != NULL ? last->receipt_policy : ESS_ML_POLICY_MISSING;
}

EssReceiptRuling receipt_rule(const EssReceiptRequest *request, const EssMlData *last,
                              gboolean recipient_is_listed)
{
    if (request == NULL)
        return ESS_RECEIPT_NOT_REQUESTED;
    if (policy_of(last) == ESS_ML_POLICY_NONE)
        return ESS_RECEIPT_LIST_FORBIDS;

    switch (request->receipts_from) {
    case ESS_RECEIPTS_FROM_ALL:
        return ESS_RECEIPT_DUE;
    case ESS_RECEIPTS_FROM_FIRST_TIER:
        return last == NULL ? ESS_RECEIPT_DUE : ESS_RECEIPT_NOT_FIRST_TIER;
    case ESS_RECEIPTS_FROM_LIST:
        return recipient_is_listed ? ESS_RECEIPT_DUE : ESS_RECEIPT_NOT_LISTED;
    }
    return ESS_RECEIPT_BAD_REQUEST;
}

/* Whether the text up to `end` is words of letters, digits and `marks`, with single dots between.
 */
static gboolean is_dotted(const char *text, const char *end, const char *marks)
{
    gboolean in_word = FALSE;

    for (; text < end; text++) {
        if (*text == '.' ? !in_word : !g_ascii_isalnum(*text) && strchr(marks, *text) == NULL)
            return FALSE;
        in_word = *text != '.';
    }
    return in_word;
}

gboolean receipt_address_is_plain(const char *address)
{
    const char *at = address != NULL ? strchr(address, '@') : NULL;

    if (at == NULL || strlen(address) > MAX_ADDRESS_LENGTH)
        return FALSE;
    /* An option or a file to sendmail. */
    if (address[0] == '-' || address[0] == '/')
        return FALSE;
    /* Left out of RFC 5322's atext: routing (% !), programs (| ` $) and encoded words (?). */
    return is_dotted(address, at, "#&'*+-/=^_{}~") && is_dotted(at + 1, at + strlen(at), "-_");
}

static void add_addresses(GPtrArray *addresses, GHashTable *seen, const GPtrArray *entities)
{
    for (guint i = 0; i < entities->len; i++) {
        const EssNames *names = entities->pdata[i];

        if (receipt_address_is_plain(names->address) &&
            g_hash_table_add(seen, g_ascii_strdown(names->address, -1)))
            g_ptr_array_add(addresses, g_strdup(names->address));
    }
}

GStrv receipt_dup_recipients(const EssReceiptRequest *request, const EssMlData *last)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    GPtrArray *addresses = g_ptr_array_new();
    EssMlReceiptPolicy policy = policy_of(last);

    if (policy != ESS_ML_POLICY_INSTEAD_OF)
        add_addresses(addresses, seen, request->receipts_to);
    if (policy == ESS_ML_POLICY_INSTEAD_OF || policy == ESS_ML_POLICY_IN_ADDITION_TO)
        add_addresses(addresses, seen, last->receipt_names);
    g_ptr_array_add(addresses, NULL);
    return (GStrv)g_ptr_array_free(addresses, FALSE);
}
