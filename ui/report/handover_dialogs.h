#pragma once

#include "core/study/study.h"
#include "ui/charts/comparison/shown_comparison.h"

class QWidget;

namespace evenhand {

class StudyDocument;
struct Audit;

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
void openSpecificationDialog(const Handover& handover);
void openSaveAuditDialog(QWidget* parent, const std::shared_ptr<const Audit>& audit);
void openValidationDialog(QWidget* parent, size_t threads);

} // namespace evenhand
