#pragma once

#include "ui/pages/page.h"

namespace evenhand {

/// Explores the patients in the study's data file.
class DataPage : public Page {
    Q_OBJECT

public:
    explicit DataPage(StudyDocument& document);

private:
    BackgroundJobs::Job jobFor(const Study& study) override;
};

} // namespace evenhand
