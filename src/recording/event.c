#include "recording/event.h"

static const char *const kind_ids[PL_N_EVENT_KINDS] = {
    [PL_EVENT_MARKER] = "marker",       [PL_EVENT_GAP] = "gap",
    [PL_EVENT_BREAK] = "break",         [PL_EVENT_SLIP] = "slip",
    [PL_EVENT_SETTING] = "setting",     [PL_EVENT_RESULT] = "result",
    [PL_EVENT_WITHDRAWN] = "withdrawn", [PL_EVENT_DOUBT] = "doubt",
};

const char *
pl_event_kind_id(PlEventKind kind)
{
    return kind_ids[kind];
}

PlEventKind
pl_event_kind_from_id(const char *id)
{
    for (PlEventKind kind = 0; kind < PL_N_EVENT_KINDS; kind++) {
        if (g_strcmp0(id, kind_ids[kind]) == 0)
            return kind;
    }
    return PL_EVENT_SETTING;
}

typedef struct {
    double origin_s;
    double stretch;
} Retiming;

static gboolean
names_a_moment(const char *key)
{
    return g_str_has_suffix(key, "_s") &&
           g_regex_match_simple("(^|_)(time|start|end|from|to|onset|peak|peaks)_s$", key, 0, 0);
}

static void retime_member(JsonObject *object, const char *key, JsonNode *node, gpointer retiming);

static void
retime_node(JsonNode *node, gboolean is_moment, Retiming *retiming)
{
    GType type = json_node_get_value_type(node);

    if (type == JSON_TYPE_OBJECT) {
        json_object_foreach_member(json_node_get_object(node), retime_member, retiming);
    } else if (type == JSON_TYPE_ARRAY) {
        JsonArray *array = json_node_get_array(node);

        for (guint i = 0; i < json_array_get_length(array); i++)
            retime_node(json_array_get_element(array, i), is_moment, retiming);
    } else if (is_moment && (type == G_TYPE_DOUBLE || type == G_TYPE_INT64)) {
        json_node_set_double(node,
                             (json_node_get_double(node) - retiming->origin_s) * retiming->stretch);
    }
}

static void
retime_member(JsonObject *object, const char *key, JsonNode *node, gpointer retiming)
{
    retime_node(node, names_a_moment(key), retiming);
}

void
pl_event_data_retime(JsonObject *data, double origin_s, double stretch)
{
    if (data != NULL)
        json_object_foreach_member(data, retime_member, &(Retiming){origin_s, stretch});
}
