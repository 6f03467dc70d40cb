/*
 * Reading and building JSON objects. Inline, so that the command can use them too.
 *
 * A getter accepts a NULL object, and takes a member of another type for an absent one.
 */
#pragma once

#include <json-glib/json-glib.h>

static inline JsonNode *glue_json_get(JsonObject *object, const char *name, GType type)
{
    JsonNode *node = object != NULL ? json_object_get_member(object, name) : NULL;

    return node != NULL && json_node_get_value_type(node) == type ? node : NULL;
}

/* NULL if absent. */
static inline const char *glue_json_get_string(JsonObject *object, const char *name)
{
    JsonNode *node = glue_json_get(object, name, G_TYPE_STRING);

    return node != NULL ? json_node_get_string(node) : NULL;
}

/* FALSE if absent. */
static inline gboolean glue_json_get_boolean(JsonObject *object, const char *name)
{
    JsonNode *node = glue_json_get(object, name, G_TYPE_BOOLEAN);

    return node != NULL && json_node_get_boolean(node);
}

static inline gint64 glue_json_get_int(JsonObject *object, const char *name, gint64 fallback)
{
    JsonNode *node = glue_json_get(object, name, G_TYPE_INT64);

    return node != NULL ? json_node_get_int(node) : fallback;
}

/* NULL if absent. */
static inline JsonObject *glue_json_get_object(JsonObject *object, const char *name)
{
    JsonNode *node = glue_json_get(object, name, JSON_TYPE_OBJECT);

    return node != NULL ? json_node_get_object(node) : NULL;
}

/* NULL if absent. */
static inline JsonArray *glue_json_get_array(JsonObject *object, const char *name)
{
    JsonNode *node = glue_json_get(object, name, JSON_TYPE_ARRAY);

    return node != NULL ? json_node_get_array(node) : NULL;
}

/* 0 for NULL. */
static inline guint glue_json_length(JsonArray *array)
{
    return array != NULL ? json_array_get_length(array) : 0;
}

/* NULL unless that element is an object. */
static inline JsonObject *glue_json_object_at(JsonArray *array, guint index)
{
    JsonNode *node = json_array_get_element(array, index);

    return JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
}

/* The strings of an array. Empty if absent, never NULL. */
static inline GStrv glue_json_dup_strv(JsonObject *object, const char *name)
{
    JsonArray *array = glue_json_get_array(object, name);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    for (guint i = 0; i < glue_json_length(array); i++) {
        JsonNode *node = json_array_get_element(array, i);

        if (json_node_get_value_type(node) == G_TYPE_STRING)
            g_strv_builder_add(builder, json_node_get_string(node));
    }
    return g_strv_builder_end(builder);
}

/* Decodes base64. NULL if absent. */
static inline GBytes *glue_json_dup_bytes(JsonObject *object, const char *name)
{
    const char *text = glue_json_get_string(object, name);
    gsize size = 0;

    if (text == NULL)
        return NULL;

    guchar *data = g_base64_decode(text, &size);
    return g_bytes_new_take(data, size);
}

/* Sets a string, or null for NULL. */
static inline void glue_json_set_string(JsonObject *object, const char *name, const char *text)
{
    if (text != NULL)
        json_object_set_string_member(object, name, text);
    else
        json_object_set_null_member(object, name);
}

/* The same, and frees `text`. */
static inline void glue_json_take_string(JsonObject *object, const char *name, char *text)
{
    glue_json_set_string(object, name, text);
    g_free(text);
}

/* Sets base64, or null for NULL. */
static inline void glue_json_set_bytes(JsonObject *object, const char *name, GBytes *bytes)
{
    gsize size = 0;
    const guchar *data = bytes != NULL ? g_bytes_get_data(bytes, &size) : NULL;

    glue_json_take_string(object, name, bytes != NULL ? g_base64_encode(data, size) : NULL);
}

/* These three add an empty container, and lend it. */
static inline JsonObject *glue_json_add_object(JsonObject *object, const char *name)
{
    JsonObject *member = json_object_new();

    json_object_set_object_member(object, name, member);
    return member;
}

static inline JsonArray *glue_json_add_array(JsonObject *object, const char *name)
{
    JsonArray *member = json_array_new();

    json_object_set_array_member(object, name, member);
    return member;
}

static inline JsonObject *glue_json_append_object(JsonArray *array)
{
    JsonObject *element = json_object_new();

    json_array_add_object_element(array, element);
    return element;
}

/* Sets an array of strings, empty for NULL. */
static inline void glue_json_set_strv(JsonObject *object, const char *name, char *const *strings)
{
    JsonArray *array = glue_json_add_array(object, name);

    for (gsize i = 0; strings != NULL && strings[i] != NULL; i++)
        json_array_add_string_element(array, strings[i]);
}

/* NULL unless `text` is a JSON object. NULL and "" stand for an empty one. */
static inline JsonObject *glue_json_parse(const char *text)
{
    if (text == NULL || *text == '\0')
        return json_object_new();

    g_autoptr(JsonParser) parser = json_parser_new();
    if (!json_parser_load_from_data(parser, text, -1, NULL))
        return NULL;

    JsonNode *root = json_parser_get_root(parser);
    return root != NULL && JSON_NODE_HOLDS_OBJECT(root) ? json_node_dup_object(root) : NULL;
}

/* Always valid UTF-8 and valid JSON, whatever bytes the strings hold. */
static inline char *glue_json_to_string(JsonObject *object, gboolean pretty)
{
    g_autoptr(JsonNode) root = json_node_init_object(json_node_alloc(), object);
    g_autofree char *raw = json_to_string(root, pretty);
    g_autofree char *valid = g_utf8_make_valid(raw, -1);
    /* JSON-GLib 1.6 leaves this one control character unescaped. */
    g_auto(GStrv) pieces = g_strsplit(valid, "\x1f", -1);

    return g_strjoinv("\\u001f", pieces);
}
