#include "acquire/rig/finding.h"

#include "base/i18n.h"
#include "base/json.h"

#include <math.h>

static const struct {
    const char *id;
    const char *label;
} verdicts[] = {
    [PL_RIG_MEASURED] = {"measured", N_("Measured")},
    [PL_RIG_PASSED] = {"passed", N_("Passed")},
    [PL_RIG_NOT_CHECKED] = {"not-checked", N_("Not checked")},
    [PL_RIG_DOUBTFUL] = {"doubtful", N_("Doubtful")},
    [PL_RIG_FAILED] = {"failed", N_("Failed")},
};

const char *
pl_rig_verdict_label(PlRigVerdict verdict)
{
    return _(verdicts[verdict].label);
}

static void
finding_free(gpointer data)
{
    PlRigFinding *finding = data;

    g_free(finding->title);
    g_free(finding->text);
    json_object_unref(finding->figures);
    g_free(finding);
}

GPtrArray *
pl_rig_findings_new(void)
{
    return g_ptr_array_new_with_free_func(finding_free);
}

PlRigFinding *
pl_rig_finding_add(GPtrArray *findings, const char *id, const char *title, PlRigVerdict verdict,
                   const char *format, ...)
{
    PlRigFinding *finding = g_new(PlRigFinding, 1);
    va_list arguments;

    va_start(arguments, format);
    *finding = (PlRigFinding){id, verdict, g_strdup(title), g_strdup_vprintf(format, arguments),
                              json_object_new()};
    va_end(arguments);
    g_ptr_array_add(findings, finding);
    return finding;
}

void
pl_rig_finding_set(PlRigFinding *finding, const char *key, double value)
{
    if (isfinite(value))
        json_object_set_double_member(finding->figures, key, value);
    else
        json_object_set_null_member(finding->figures, key);
}

PlRigVerdict
pl_rig_findings_verdict(const GPtrArray *findings)
{
    PlRigVerdict gravest = PL_RIG_PASSED;

    for (guint i = 0; i < findings->len; i++)
        gravest = MAX(gravest, ((const PlRigFinding *)findings->pdata[i])->verdict);
    return gravest;
}

const char *
pl_rig_conclusion(const GPtrArray *findings)
{
    switch (pl_rig_findings_verdict(findings)) {
    case PL_RIG_FAILED:
        return _("The rig failed. Mend it before you measure with it.");
    case PL_RIG_DOUBTFUL:
        return _("The rig works, but something is doubtful.");
    case PL_RIG_NOT_CHECKED:
        return _("No fault was found, but not everything was checked.");
    default:
        return _("The rig passed all that was checked.");
    }
}

static gboolean
is_complete(const GPtrArray *findings)
{
    for (guint i = 0; i < findings->len; i++) {
        if (((const PlRigFinding *)findings->pdata[i])->verdict == PL_RIG_NOT_CHECKED)
            return FALSE;
    }
    return TRUE;
}

static void
add_figure(JsonObject *figures, const char *key, JsonNode *node, gpointer builder)
{
    json_builder_add_value(json_builder_set_member_name(builder, key), json_node_copy(node));
}

void
pl_rig_findings_describe(const GPtrArray *findings, JsonBuilder *builder)
{
    pl_json_add_boolean(builder, "passed", pl_rig_findings_verdict(findings) != PL_RIG_FAILED);
    pl_json_add_boolean(builder, "complete", is_complete(findings));
    pl_json_begin_array(builder, "findings");
    for (guint i = 0; i < findings->len; i++) {
        const PlRigFinding *finding = findings->pdata[i];

        json_builder_begin_object(builder);
        pl_json_add_string(builder, "id", finding->id);
        pl_json_add_string(builder, "verdict", verdicts[finding->verdict].id);
        json_object_foreach_member(finding->figures, add_figure, builder);
        pl_json_add_string(builder, "text", finding->text);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}
