#include "support/traffic-player.h"

#include "base/json.h"
#include "support/cli.h"
#include "support/pty.h"

#include <string.h>

/* A later driver may leave a message out. */
#define PATIENCE_US (2 * G_TIME_SPAN_SECOND)

/* Drivers wait for 100 ms of quiet between the parts of a dialogue. */
#define QUIET_MS 90
#define STREAM_MS 200

typedef struct {
    JsonArray *pieces;
    PlTestPty *pty;
    GByteArray *heard;
    int is_done;
} Player;

static GByteArray *
from_hex(const char *hex)
{
    GByteArray *bytes = g_byte_array_new();

    for (; hex[0] != '\0' && hex[1] != '\0'; hex += 2) {
        const guint8 byte = g_ascii_xdigit_value(hex[0]) << 4 | g_ascii_xdigit_value(hex[1]);

        g_byte_array_append(bytes, &byte, 1);
    }
    return bytes;
}

static void
hear(Player *player)
{
    guint8 bytes[256];

    g_byte_array_append(player->heard, bytes,
                        pl_test_pty_read(player->pty, bytes, sizeof bytes, 1));
}

static void
await_message(Player *player, const GByteArray *message)
{
    const gint64 end_us = g_get_monotonic_time() + PATIENCE_US;

    while (g_get_monotonic_time() < end_us && !g_atomic_int_get(&player->is_done)) {
        const guint8 *found =
            player->heard->len == 0
                ? NULL
                : memmem(player->heard->data, player->heard->len, message->data, message->len);

        if (found != NULL) {
            g_byte_array_remove_range(player->heard, 0, found - player->heard->data + message->len);
            return;
        }
        hear(player);
    }
}

static gint64
time_ms_of(JsonArray *pieces, guint index)
{
    return json_array_get_int_element(json_array_get_array_element(pieces, index), 0);
}

static gboolean
keeps_talking(JsonArray *pieces, guint index, int direction)
{
    const gint64 from_ms = time_ms_of(pieces, index);

    for (guint next = index + direction; next < json_array_get_length(pieces); next += direction) {
        if (ABS(time_ms_of(pieces, next) - time_ms_of(pieces, next - direction)) > QUIET_MS)
            return FALSE;
        if (ABS(time_ms_of(pieces, next) - from_ms) > STREAM_MS)
            return TRUE;
    }
    return FALSE;
}

/* A reply waits for the message that came before it. A stream of samples waits for nothing, since
 * the program may need a few more of them than it did before it sends the same message. */
static gpointer
play(gpointer data)
{
    Player *player = data;

    pl_test_pty_await_open(player->pty);

    gint64 origin_us = g_get_monotonic_time();
    for (guint i = 0; i < json_array_get_length(player->pieces); i++) {
        JsonArray *piece = json_array_get_array_element(player->pieces, i);
        const gint64 at_us = time_ms_of(player->pieces, i) * G_TIME_SPAN_MILLISECOND;
        const char *hex = json_array_get_string_element(piece, 2);
        g_autoptr(GByteArray) bytes = from_hex(hex);

        if (g_atomic_int_get(&player->is_done))
            break;
        if (g_str_equal(json_array_get_string_element(piece, 1), "from")) {
            while (g_get_monotonic_time() < origin_us + at_us)
                hear(player);
            pl_test_pty_write(player->pty, bytes->data, bytes->len);
        } else if (!keeps_talking(player->pieces, i, -1) || !keeps_talking(player->pieces, i, 1)) {
            await_message(player, bytes);
            origin_us = MAX(origin_us, g_get_monotonic_time() - at_us);
        }
    }
    return NULL;
}

JsonObject *
pl_test_replay_traffic(JsonObject *file)
{
    g_autoptr(PlTestPty) pty = pl_test_pty_new();
    g_autoptr(GByteArray) heard = g_byte_array_new();
    g_autoptr(GString) spec = g_string_new(json_object_get_string_member(file, "device"));
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    JsonArray *options = json_object_get_array_member(file, "options");
    Player player = {json_object_get_array_member(file, "traffic"), pty, heard, FALSE};
    g_autoptr(GError) error = NULL;
    g_autofree char *out = NULL;

    g_string_replace(spec, "PORT", pl_test_pty_path(pty), 1);
    g_strv_builder_add_many(builder, pl_test_cli_path(), "check", "--json", "--device", spec->str,
                            NULL);
    for (guint i = 0; i < json_array_get_length(options); i++)
        g_strv_builder_add(builder, json_array_get_string_element(options, i));

    g_auto(GStrv) arguments = g_strv_builder_end(builder);
    GThread *thread = g_thread_new("player", play, &player);
    g_spawn_sync(NULL, arguments, NULL, G_SPAWN_DEFAULT, NULL, NULL, &out, NULL, NULL, &error);
    g_assert_no_error(error);
    g_atomic_int_set(&player.is_done, TRUE);
    g_thread_join(thread);
    return pl_json_parse_object(out, strlen(out));
}
