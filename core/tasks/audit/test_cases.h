#pragma once

#include "core/simulation/plan.h"
#include "core/tasks/audit/audited_design.h"

namespace evenhand {

/// One synthetic patient to enter into the system under test.
struct TestCase {
    Arm arm = 0;
    size_t option = 0;
    int draw = notLogged; ///< The design's hidden draw, if it has one.
    Numbers chances;      ///< Per arm. They are conditional on a hidden draw that comes before the arm.
    Workings workings;
    Names covers; ///< What this case is the first to test.
};

struct TestCases {
    AuditedDesign design;
    Variables variables; ///< Those that the design uses.
    std::string hiddenDraw;
    Patients patients;
    std::vector<TestCase> cases;
};

/// A short sequence that meets every level, a tie, each limit and each end of a block. Its arms are chosen to get
/// there, so they are not a random sample. The plan must have one design and one scenario.
TestCases testCasesFor(const Plan& plan);

std::string testCasesCsv(const TestCases& tests, const Names& armNames);

} // namespace evenhand
