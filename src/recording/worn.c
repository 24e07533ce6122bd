#include "recording/worn.h"

#include "base/number.h"
#include "recording/bands.h"
#include "recording/clock-map.h"

static gboolean
is_listed(const char *numbers_text, guint number)
{
    g_autoptr(GArray) numbers = numbers_text != NULL ? pl_parse_number_list(numbers_text) : NULL;

    for (guint i = 0; numbers != NULL && i < numbers->len; i++) {
        if (g_array_index(numbers, double, i) == number)
            return TRUE;
    }
    return FALSE;
}

/* From 1. A channel that has only just joined is not yet listed, and gets 0. */
static guint
device_number(PlRecording *recording, guint index)
{
    g_auto(GStrv) keys = pl_recording_detail_keys(recording);

    for (GStrv key = keys; *key != NULL; key++) {
        if (g_str_has_prefix(*key, PL_DETAIL_DEVICE "-") && g_str_has_suffix(*key, "-channels") &&
            is_listed(pl_recording_detail(recording, *key), index + 1))
            return (guint)g_ascii_strtoull(*key + sizeof PL_DETAIL_DEVICE, NULL, 10);
    }
    return !pl_series_is_joined(pl_recording_channel(recording, index)->raw);
}

gboolean
pl_recording_channel_is_worn(PlRecording *recording, guint index)
{
    const guint device = device_number(recording, index);
    gboolean is_worn = device != 1;

    if (pl_band_id(pl_recording_channel(recording, index)->name) != NULL)
        return TRUE;
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlRole role = pl_recording_channel(recording, i)->role;

        if (role != PL_ROLE_CUFF && role != PL_ROLE_EDA && role != PL_ROLE_ACCELERATION)
            continue;

        const gboolean is_its_own = device_number(recording, i) == device;
        if (role == PL_ROLE_CUFF && is_its_own)
            return FALSE;
        is_worn |= role == PL_ROLE_CUFF || is_its_own;
    }
    return is_worn;
}

int
pl_recording_find_unworn(PlRecording *recording, PlRole role)
{
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        if (pl_recording_channel(recording, i)->role == role &&
            !pl_recording_channel_is_worn(recording, i))
            return (int)i;
    }
    return -1;
}
