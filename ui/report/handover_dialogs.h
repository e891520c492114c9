#pragma once

#include "core/study/study.h"
#include "ui/charts/comparison/shown_comparison.h"

class QWidget;

namespace evenhand {

class StudyDocument;

/// What the dialogs for a report, a protocol and a list start from.
struct Handover {
    QWidget* parent;
    StudyDocument& document;
    ShownComparison shown;
    size_t threads;
};

/// These open a dialog and return without waiting for it.
void exportReport(const Handover& handover);
void exportSimulatedPatients(QWidget* parent, const Study& study);
void openProtocolDialog(const Handover& handover);
void openListDialog(const Handover& handover);

} // namespace evenhand
