<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/plethora/Plethora">
    <file>icons/scalable/actions/pl-calibrate-symbolic.svg</file>
    <file>icons/scalable/actions/pl-flow-symbolic.svg</file>
    <file>icons/scalable/actions/pl-monitor-symbolic.svg</file>
    <file>icons/scalable/actions/pl-overlay-symbolic.svg</file>
    <file>icons/scalable/actions/pl-pressure-symbolic.svg</file>
    <file>icons/scalable/actions/pl-spectrum-symbolic.svg</file>
    <file>icons/scalable/actions/pl-sweep-symbolic.svg</file>
    <file>icons/scalable/actions/pl-views-symbolic.svg</file>
    <file>icons/scalable/apps/org.plethora.Plethora.svg</file>
    <file>icons/symbolic/apps/org.plethora.Plethora-symbolic.svg</file>
    <file>styles/calibrate.css</file>
    <file>styles/chart.css</file>
    <file>styles/common.css</file>
    <file>styles/devices.css</file>
    <file>styles/flow.css</file>
    <file>styles/high-contrast.css</file>
    <file>styles/pressure.css</file>
    <file>styles/review.css</file>
    <file>styles/task.css</file>
    <file preprocess="xml-stripblanks">ui/alert-bar.ui</file>
    <file preprocess="xml-stripblanks">ui/calibrate-form.ui</file>
    <file preprocess="xml-stripblanks">ui/calibrate-page.ui</file>
    <file preprocess="xml-stripblanks">ui/channel-row.ui</file>
    <file preprocess="xml-stripblanks">ui/channel-table.ui</file>
    <file preprocess="xml-stripblanks">ui/check-page.ui</file>
    <file preprocess="xml-stripblanks">ui/compare-dialog.ui</file>
    <file preprocess="xml-stripblanks">ui/cuff-run-view.ui</file>
    <file preprocess="xml-stripblanks">ui/device-card.ui</file>
    <file preprocess="xml-stripblanks">ui/device-dialog.ui</file>
    <file preprocess="xml-stripblanks">ui/device-setup.ui</file>
    <file preprocess="xml-stripblanks">ui/doubt-bar.ui</file>
    <file preprocess="xml-stripblanks">ui/examination-page.ui</file>
    <file preprocess="xml-stripblanks">ui/export-dialog.ui</file>
    <file preprocess="xml-stripblanks">ui/filter-controls.ui</file>
    <file preprocess="xml-stripblanks">ui/flow-page.ui</file>
    <file preprocess="xml-stripblanks">ui/flow-results.ui</file>
    <file preprocess="xml-stripblanks">ui/gauge-card.ui</file>
    <file preprocess="xml-stripblanks">ui/gauge-run-view.ui</file>
    <file preprocess="xml-stripblanks">ui/import-dialog.ui</file>
    <file preprocess="xml-stripblanks">ui/markers-panel.ui</file>
    <file preprocess="xml-stripblanks">ui/measure-dialog.ui</file>
    <file preprocess="xml-stripblanks">ui/monitor-page.ui</file>
    <file preprocess="xml-stripblanks">ui/practice-bar.ui</file>
    <file preprocess="xml-stripblanks">ui/preferences.ui</file>
    <file preprocess="xml-stripblanks">ui/pressure-page.ui</file>
    <file preprocess="xml-stripblanks">ui/pressure-results.ui</file>
    <file preprocess="xml-stripblanks">ui/protocol-editor.ui</file>
    <file preprocess="xml-stripblanks">ui/range-indicator.ui</file>
    <file preprocess="xml-stripblanks">ui/rate-dialog.ui</file>
    <file preprocess="xml-stripblanks">ui/readout.ui</file>
    <file preprocess="xml-stripblanks">ui/recording-list.ui</file>
    <file preprocess="xml-stripblanks">ui/result-card.ui</file>
    <file preprocess="xml-stripblanks">ui/results-panel.ui</file>
    <file preprocess="xml-stripblanks">ui/review-page.ui</file>
    <file preprocess="xml-stripblanks">ui/shortcuts.ui</file>
    <file preprocess="xml-stripblanks">ui/sign-off-bar.ui</file>
    <file preprocess="xml-stripblanks">ui/signal-view.ui</file>
    <file preprocess="xml-stripblanks">ui/spectrum-panel.ui</file>
    <file preprocess="xml-stripblanks">ui/spo2-curve-dialog.ui</file>
    <file preprocess="xml-stripblanks">ui/start-page.ui</file>
    <file preprocess="xml-stripblanks">ui/step-panel.ui</file>
    <file preprocess="xml-stripblanks">ui/time-base-rows.ui</file>
    <file preprocess="xml-stripblanks">ui/trace-controls.ui</file>
    <file preprocess="xml-stripblanks">ui/views-panel.ui</file>
    <file preprocess="xml-stripblanks">ui/vitals-panel.ui</file>
    <file preprocess="xml-stripblanks">ui/wearable-panel.ui</file>
    <file preprocess="xml-stripblanks">ui/window.ui</file>
  </gresource>
</gresources>
