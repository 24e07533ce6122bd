#include "devices/traffic.h"

#include "base/json.h"
#include "base/lock.h"
#include "base/number.h"

/* Five minutes of three channels at 1 kHz in a device's smallest packets, and still a file that can
 * be sent by mail. */
#define MOST_BYTES (4 << 20)
#define MOST_PIECES 120000

typedef struct {
    gint64 time_us;
    PlTrafficDirection direction;
    guint first;
    guint count;
} Piece;

struct PlTraffic {
    GMutex lock;
    GByteArray *bytes;
    GArray *pieces;
    gboolean is_cut_short;
};

PlTraffic *
pl_traffic_new(void)
{
    PlTraffic *traffic = g_atomic_rc_box_new0(PlTraffic);

    g_mutex_init(&traffic->lock);
    traffic->bytes = g_byte_array_new();
    traffic->pieces = g_array_new(FALSE, FALSE, sizeof(Piece));
    return traffic;
}

PlTraffic *
pl_traffic_ref(PlTraffic *traffic)
{
    return g_atomic_rc_box_acquire(traffic);
}

static void
traffic_clear(gpointer data)
{
    PlTraffic *traffic = data;

    g_array_unref(traffic->pieces);
    g_byte_array_unref(traffic->bytes);
    g_mutex_clear(&traffic->lock);
}

void
pl_traffic_unref(PlTraffic *traffic)
{
    g_atomic_rc_box_release_full(traffic, traffic_clear);
}

void
pl_traffic_add(PlTraffic *traffic, PlTrafficDirection direction, const void *bytes, gsize count)
{
    if (traffic == NULL || count == 0)
        return;

    PL_LOCK(traffic);
    const Piece piece = {g_get_monotonic_time(), direction, traffic->bytes->len, (guint)count};

    traffic->is_cut_short |=
        traffic->bytes->len + count > MOST_BYTES || traffic->pieces->len == MOST_PIECES;
    if (traffic->is_cut_short)
        return;
    g_byte_array_append(traffic->bytes, bytes, piece.count);
    g_array_append_val(traffic->pieces, piece);
}

gboolean
pl_traffic_is_empty(PlTraffic *traffic)
{
    PL_LOCK(traffic);

    return traffic->pieces->len == 0;
}

static void
describe_piece(const Piece *piece, gint64 start_us, const GByteArray *bytes, JsonBuilder *builder)
{
    g_autofree char *hex = pl_format_hex(bytes->data + piece->first, piece->count);

    json_builder_begin_array(builder);
    json_builder_add_int_value(builder, (piece->time_us - start_us) / G_TIME_SPAN_MILLISECOND);
    json_builder_add_string_value(builder,
                                  piece->direction == PL_TRAFFIC_TO_DEVICE ? "to" : "from");
    json_builder_add_string_value(builder, hex);
    json_builder_end_array(builder);
}

/* Works on a copy, so that the reader is not kept waiting. */
void
pl_traffic_describe(PlTraffic *traffic, JsonBuilder *builder)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    g_mutex_lock(&traffic->lock);
    g_autoptr(GArray) pieces = g_array_copy(traffic->pieces);
    const gboolean is_cut_short = traffic->is_cut_short;
    g_byte_array_append(bytes, traffic->bytes->data, traffic->bytes->len);
    g_mutex_unlock(&traffic->lock);

    pl_json_add_boolean(builder, "is_cut_short", is_cut_short);
    pl_json_begin_array(builder, "traffic");
    for (guint i = 0; i < pieces->len; i++)
        describe_piece(&g_array_index(pieces, Piece, i), g_array_index(pieces, Piece, 0).time_us,
                       bytes, builder);
    json_builder_end_array(builder);
}
