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
