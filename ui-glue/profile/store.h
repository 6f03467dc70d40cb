/* One settings.ini, the user's or the administrator's: checked, indexed, and edited under a lock.
 */
#pragma once

#include "ui-glue/files.h"

typedef enum {
    GLUE_RECORD_IDENTITY,              /* [identity ADDRESS] */
    GLUE_RECORD_CLEARANCE,             /* [clearance POLICY], [clearance POLICY ADDRESS] */
    GLUE_RECORD_ATTRIBUTE_CERTIFICATE, /* [attribute-certificate FINGERPRINT], and with ADDRESS */
    GLUE_RECORD_TRANSLATOR,            /* [translator FINGERPRINT SOURCE POLICY] */
} GlueRecordKind;

/* A group of the file, with the words of its name. Those that its kind lacks are NULL. */
typedef struct {
    GlueRecordKind kind;
    char *group; /* As the file spells it. */
    char *fingerprint;
    char *source;
    char *policy;
    char *address;
} GlueRecord;

void glue_record_free(GlueRecord *record);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueRecord, glue_record_free)

typedef struct {
    char *folder; /* NULL for a store that stands for none. */
    char *path;
    gboolean system; /* Whether it is the administrator's. */
    GKeyFile *file;
    GHashTable *settings; /* Key -> value, of those that it sets. */
    GPtrArray *records;   /* GlueRecord, in the file's order. */
    GHashTable *by_name;  /* Normal name of a group -> GlueRecord. */
    GHashTable
        *attribute_certificates; /* Address, or "" for the user -> GPtrArray of GlueRecord. */
    GlueLock *lock;              /* Held while it is being edited. */
} GlueStore;

/* A missing file is an empty store. Fails with GLUE_ERROR_PROFILE for any other fault. */
GlueStore *glue_store_load(const char *folder, gboolean system, GError **error);

/* Locks the folder and loads it afresh, so that no other process's change is overwritten. */
GlueStore *glue_store_edit(const GlueStore *store, GError **error);

/* Writes `file` of a store that is being edited. The other fields do not follow changes to it. */
gboolean glue_store_save(GlueStore *store, GError **error);

void glue_store_free(GlueStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueStore, glue_store_free)

/* The record with the kind and words of `wanted`, which are in their normal form, or NULL. */
const GlueRecord *glue_store_find(const GlueStore *store, const GlueRecord *wanted);

/* The name of the group in which to keep `wanted`, whether or not it is there yet. */
char *glue_store_dup_group(const GlueStore *store, const GlueRecord *wanted);
