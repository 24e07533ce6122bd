#include "cli/command.h"

extern const PlCommand pl_command_beats;
extern const PlCommand pl_command_calibrate;
extern const PlCommand pl_command_check;
extern const PlCommand pl_command_compare;
extern const PlCommand pl_command_correct_rate;
extern const PlCommand pl_command_devices;
extern const PlCommand pl_command_eda;
extern const PlCommand pl_command_export;
extern const PlCommand pl_command_features;
extern const PlCommand pl_command_flow;
extern const PlCommand pl_command_flow_study;
extern const PlCommand pl_command_heart_rate;
extern const PlCommand pl_command_hyperaemia;
extern const PlCommand pl_command_info;
extern const PlCommand pl_command_oscillometry;
extern const PlCommand pl_command_plot;
extern const PlCommand pl_command_pressure;
extern const PlCommand pl_command_record;
extern const PlCommand pl_command_report;
extern const PlCommand pl_command_results;
extern const PlCommand pl_command_spectrum;
extern const PlCommand pl_command_spo2;
extern const PlCommand pl_command_spo2_curve;
extern const PlCommand pl_command_variability;

/* clang-format off */
const PlCommand *const pl_commands[] = {
    &pl_command_beats,
    &pl_command_calibrate,
    &pl_command_check,
    &pl_command_compare,
    &pl_command_correct_rate,
    &pl_command_devices,
    &pl_command_eda,
    &pl_command_export,
    &pl_command_features,
    &pl_command_flow,
    &pl_command_flow_study,
    &pl_command_heart_rate,
    &pl_command_hyperaemia,
    &pl_command_info,
    &pl_command_oscillometry,
    &pl_command_plot,
    &pl_command_pressure,
    &pl_command_record,
    &pl_command_report,
    &pl_command_results,
    &pl_command_spectrum,
    &pl_command_spo2,
    &pl_command_spo2_curve,
    &pl_command_variability,
    NULL,
};
/* clang-format on */
