#include "acquire/device-profile.h"

#include "base/json.h"
#include "base/user-file.h"

#include <math.h>

#define FILE_NAME "devices.json"
#define FORMAT_VERSION 1
#define HIGHEST_BAUD 1e8

static double
get_positive(JsonObject *object, const char *key)
{
    double value = pl_json_get_number(object, key, 0);

    return isfinite(value) && value > 0 ? value : 0;
}

static PlDeviceProfile *
from_json(const char *identity, JsonObject *stored)
{
    PlDeviceProfile *profile = g_new0(PlDeviceProfile, 1);
    JsonObject *channels = pl_json_get_object(stored, "channels");

    profile->identity = g_strdup(identity);
    profile->label = g_strdup(pl_json_get_string(stored, "label", ""));
    profile->driver = g_strdup(pl_json_get_string(stored, "driver", NULL));
    profile->first_driver = g_strdup(pl_json_get_string(stored, "first_driver", profile->driver));
    profile->keys = g_strdup(pl_json_get_string(stored, "keys", ""));
    profile->baud = (int)fmin(get_positive(stored, "baud"), HIGHEST_BAUD);
    profile->rate_hz = get_positive(stored, "rate_hz");
    profile->counter_column = g_strdup(pl_json_get_string(stored, "counter", ""));
    profile->channels = channels != NULL ? pl_json_copy_object(channels) : json_object_new();
    return profile;
}

static void
to_json(const PlDeviceProfile *profile, JsonObject *stored)
{
    json_object_set_string_member(stored, "label", profile->label);
    json_object_set_string_member(stored, "driver", profile->driver);
    if (profile->first_driver != NULL)
        json_object_set_string_member(stored, "first_driver", profile->first_driver);
    json_object_set_string_member(stored, "keys", profile->keys);
    json_object_set_int_member(stored, "baud", profile->baud);
    json_object_set_double_member(stored, "rate_hz", profile->rate_hz);
    json_object_set_string_member(stored, "counter", profile->counter_column);
    json_object_set_object_member(stored, "channels", pl_json_copy_object(profile->channels));
}

PlDeviceProfile *
pl_device_profile_load(const char *identity, GError **error)
{
    g_autoptr(JsonObject) file = pl_user_file_load(FILE_NAME, FORMAT_VERSION, error);

    return from_json(identity, pl_json_get_object(pl_json_get_object(file, "devices"), identity));
}

gboolean
pl_device_profile_save(const PlDeviceProfile *profile, GError **error)
{
    g_autoptr(JsonObject) file = pl_user_file_load(FILE_NAME, FORMAT_VERSION, error);

    if (file == NULL)
        return FALSE;
    to_json(profile,
            pl_user_file_section(pl_user_file_section(file, "devices"), profile->identity));
    return pl_user_file_save(FILE_NAME, FORMAT_VERSION, file, error);
}

PlDeviceProfile *
pl_device_profile_copy(const PlDeviceProfile *profile)
{
    g_autoptr(JsonObject) json = json_object_new();

    to_json(profile, json);
    return from_json(profile->identity, json);
}

void
pl_device_profile_free(PlDeviceProfile *profile)
{
    g_free(profile->identity);
    g_free(profile->label);
    g_free(profile->driver);
    g_free(profile->first_driver);
    g_free(profile->keys);
    g_free(profile->counter_column);
    json_object_unref(profile->channels);
    g_free(profile);
}

void
pl_device_profile_set_driver(PlDeviceProfile *profile, const char *driver)
{
    if (profile->driver != NULL && g_strcmp0(profile->driver, driver) != 0) {
        profile->keys[0] = profile->counter_column[0] = '\0';
        profile->baud = 0;
        profile->rate_hz = 0;
        json_object_unref(profile->channels);
        profile->channels = json_object_new();
    }
    g_free(profile->driver);
    profile->driver = g_strdup(driver);
}

char *
pl_device_profile_library_id(const PlDeviceProfile *profile, const char *driver)
{
    if (profile->first_driver == NULL || g_str_equal(profile->first_driver, driver))
        return g_strdup(profile->identity);
    return g_strconcat(driver, ":", profile->identity, NULL);
}

char *
pl_device_profile_spec(const PlDeviceProfile *profile, const char *port)
{
    return g_strconcat(profile->driver, ":", port, profile->keys[0] != '\0' ? "," : "",
                       profile->keys, NULL);
}

static JsonObject *
section_of(PlDeviceProfile *profile, const PlChannel *channel)
{
    return pl_user_file_section(profile->channels, pl_channel_source_name(channel));
}

void
pl_device_profile_set_name(PlDeviceProfile *profile, const PlChannel *channel, const char *name)
{
    json_object_set_string_member(section_of(profile, channel), "name", name);
}

void
pl_device_profile_set_role(PlDeviceProfile *profile, const PlChannel *channel, PlRole role)
{
    json_object_set_string_member(section_of(profile, channel), "role", pl_role_id(role));
}

void
pl_device_profile_set_scale(PlDeviceProfile *profile, const PlChannel *channel, double gain,
                            double offset, const char *unit)
{
    JsonObject *stored = section_of(profile, channel);

    json_object_set_double_member(stored, "gain", gain);
    json_object_set_double_member(stored, "offset", offset);
    json_object_set_string_member(stored, "unit", unit);
}

void
pl_device_profile_apply(const PlDeviceProfile *profile, PlRecording *recording, guint index)
{
    PlChannel channel = *pl_recording_channel(recording, index);
    JsonObject *stored = pl_json_get_object(profile->channels, pl_channel_source_name(&channel));
    const char *name = pl_json_get_string(stored, "name", "");
    const char *role = pl_json_get_string(stored, "role", NULL);
    double gain = pl_json_get_number(stored, "gain", NAN);
    double offset = pl_json_get_number(stored, "offset", NAN);

    if (stored == NULL)
        return;
    if (name[0] != '\0') {
        channel.source_name = pl_channel_source_name(&channel);
        channel.name = name;
    }
    if (role != NULL) {
        channel.role = pl_role_from_id(role);
        channel.role_is_guessed = FALSE;
    }
    if (isfinite(gain) && isfinite(offset)) {
        channel.gain = gain;
        channel.offset = offset;
        channel.unit = pl_json_get_string(stored, "unit", "");
    }
    pl_recording_replace_channel(recording, index, &channel);
}
