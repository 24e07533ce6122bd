#include "devices/daq/setup.h"

#include "base/error.h"
#include "base/i18n.h"

#include <string.h>

#define USUAL_CHANNELS 3

static gboolean
refuse(GError **error, const char *item, const char *cause)
{
    g_set_error(error, PL_ERROR, PL_ERROR_USAGE, "“%s”: %s", item, cause);
    return FALSE;
}

static gboolean
parse_channel(const char *item, const char *value, guint *channel, GError **error)
{
    guint64 number;

    if (!g_ascii_string_to_unsigned(value, 10, 1, PL_DAQ_MOST_CHANNELS, &number, NULL))
        return refuse(error, item, _("Give a number from 1 to 8."));
    *channel = (guint)number;
    return TRUE;
}

static gboolean
parse_pin(PlDaqSetup *setup, PlOutput output, const char *item, const char *const *pin_names,
          GError **error)
{
    const char *name = strchr(item, '=') + 1;
    g_autoptr(GString) choices = g_string_new(NULL);

    for (guint i = 0; pin_names[i] != NULL; i++) {
        if (g_str_equal(pin_names[i], "PWM") != (output == PL_OUTPUT_BLEED))
            continue;
        g_string_append_printf(choices, "%s%s", choices->len > 0 ? ", " : "", pin_names[i]);
        if (g_ascii_strcasecmp(name, pin_names[i]) != 0)
            continue;
        if (setup->pins[output] != 0 || (pl_daq_setup_wired_pins(setup) & 1U << i) != 0)
            return refuse(error, item, _("Each output and each pin may be named only once."));
        setup->pins[output] = 1U << i;
        return TRUE;
    }
    g_autofree char *cause = g_strdup_printf(_("The pins for this output are: %s."), choices->str);
    return refuse(error, item,
                  choices->len > 0 ? cause : _("This device has no pin for this output."));
}

static gboolean
parse_item(PlDaqSetup *setup, const char *item, const char *const *pin_names, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(item, "=", 2);
    const char *key = g_strv_length(parts) == 2 ? parts[0] : "";

    if (g_str_equal(key, "channels"))
        return parse_channel(item, parts[1], &setup->n_channels, error);
    if (g_str_equal(key, "cuff"))
        return parse_channel(item, parts[1], &setup->cuff_channel, error);
    for (PlOutput output = 0; output <= PL_OUTPUT_SHUNT_SMALL; output++) {
        if (g_str_equal(key, pl_output_id(output)))
            return parse_pin(setup, output, item, pin_names, error);
    }
    return refuse(error, item,
                  _("Write KEY=VALUE, with one of the keys channels, cuff, seal, pump, bleed, "
                    "inflator, shunt-large and shunt-small."));
}

gboolean
pl_daq_setup_parse(PlDaqSetup *setup, const char *address, const char *const *pin_names,
                   GError **error)
{
    g_auto(GStrv) items = g_strsplit(address, ",", -1);

    *setup = (PlDaqSetup){.port = g_strdup(items[0] != NULL ? items[0] : ""),
                          .n_channels = USUAL_CHANNELS};
    for (guint i = 1; i < g_strv_length(items); i++) {
        if (!parse_item(setup, items[i], pin_names, error))
            return FALSE;
    }
    if (setup->port[0] != '\0' && !g_path_is_absolute(setup->port))
        return refuse(error, setup->port, _("Give a serial port, such as /dev/ttyACM0."));
    if (setup->cuff_channel > setup->n_channels)
        return refuse(error, address, _("The cuff must be on one of the channels in use."));
    if ((setup->pins[PL_OUTPUT_PUMP] | setup->pins[PL_OUTPUT_BLEED]) != 0 &&
        setup->pins[PL_OUTPUT_SEAL] == 0)
        return refuse(error, address,
                      _("A pump or a bleed valve needs a dump valve: add seal=PIN."));
    return TRUE;
}

void
pl_daq_setup_clear(PlDaqSetup *setup)
{
    g_clear_pointer(&setup->port, g_free);
}

guint
pl_daq_setup_wired_pins(const PlDaqSetup *setup)
{
    guint pins = 0;

    for (PlOutput output = 0; output < PL_N_OUTPUTS; output++)
        pins |= setup->pins[output];
    return pins;
}

guint
pl_daq_setup_switch(const PlDaqSetup *setup, guint pins_on, PlOutput output, double value)
{
    return value > 0 ? pins_on | setup->pins[output] : pins_on & ~setup->pins[output];
}

gboolean
pl_daq_report_disobedience(const PlByteStream *bytes, PlRecording *recording, GError **error)
{
    g_autofree char *text =
        g_strdup_printf(_("%s: The outputs do not follow their commands, and were all switched "
                          "off. Check their wiring and their power supply."),
                        pl_byte_stream_name(bytes));

    pl_recording_warn(recording, "%s", text);
    g_set_error_literal(error, PL_ERROR, PL_ERROR_FAILED, text);
    return FALSE;
}

PlStream *
pl_daq_setup_stream_new(const PlDaqSetup *setup, PlRecording *recording, double rate_hz,
                        double min_v, const double *max_v)
{
    static const char *const names[PL_DAQ_MOST_CHANNELS] = {"A1", "A2", "A3", "A4",
                                                            "A5", "A6", "A7", "A8"};
    PlChannel channels[PL_DAQ_MOST_CHANNELS];

    for (guint i = 0; i < setup->n_channels; i++) {
        gboolean is_cuff = i + 1 == setup->cuff_channel;

        channels[i] = (PlChannel){.name = is_cuff ? "Cuff" : names[i],
                                  .role = is_cuff ? PL_ROLE_CUFF : PL_ROLE_OTHER,
                                  .raw_unit = "V",
                                  .raw_min = min_v,
                                  .raw_max = max_v[i]};
    }
    return pl_stream_new(recording, rate_hz, channels, setup->n_channels);
}
