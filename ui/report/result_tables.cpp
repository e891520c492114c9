#include "ui/report/result_tables.h"

#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "core/simulation/verdict.h"
#include "ui/charts/comparison/selection.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"

#include <algorithm>

namespace evenhand {
namespace {

struct ResultColumn {
    QString heading;
    MeasureRef measure;
    bool isUnderTheNull = false; ///< It is taken from the scenario's null twin.
};

class ResultTables {
public:
    ResultTables(Document& document, const Results& results)
        : document_(document), results_(results), plan_(*results.plan) {}

    QStringList addAll() {
        addTable(allocatesAtOnce(plan_.study) ? Text::tr("Balance.") : Text::tr("Predictability and balance."),
                 columnsOnDesigns(), true);
        const std::vector<ControlChoice> tests = choicesOf(Control::MainTest, plan_);
        if (!tests.empty()) {
            addTable(Text::tr("The first analysis: %1.").arg(tests.front().label), columnsOn(tests.front().measure));
        }
        if (tests.size() > 1) {
            addTable(Text::tr("The power (%) of each analysis."), columnPerTest(tests, false));
            addTable(Text::tr("The type I error (%) of each analysis."), columnPerTest(tests, true));
        }
        if (plan_.study.stopping) {
            addTable(Text::tr("Where trials stop under the first analysis."), columnsOnStopping());
        }
        return explanations_;
    }

private:
    ResultColumn columnOf(const MeasureRef& measure) const {
        return {toQt(measure.measure->label) + (measure.measure->percent ? " (%)" : ""), measure};
    }

    std::vector<ResultColumn> columnsOnDesigns() const {
        std::vector<ResultColumn> columns;
        for (const char* key : {measure_keys::guessExperienced, measure_keys::guessInformed,
                                measure_keys::deterministic, measure_keys::imbalance, measure_keys::imbalanceP95}) {
            columns.push_back(columnOf(measureRef(key)));
        }
        if (const MeasureRef first = imbalancesToJudge(plan_).front(); first.measure->key != measure_keys::imbalance) {
            columns.push_back({imbalanceName(plan_, first), first});
        }
        if (const std::optional<MeasureRef> centres = centreImbalance(plan_)) {
            columns.push_back({Text::tr("Centre imbalance"), *centres});
        }
        return columns;
    }

    std::vector<ResultColumn> columnsOn(const MeasureRef& test) const {
        std::vector<ResultColumn> columns{{Text::tr("Power (%)"), test}, {Text::tr("Type I error (%)"), test, true}};
        const bool usesTargets = biasKeyOf(plan_) == measure_keys::biasFromTarget;
        for (const std::string_view key :
             {biasKeyOf(plan_), std::string_view("estimate_sd"),
              std::string_view(usesTargets ? measure_keys::coverageOfTarget : measure_keys::coverage),
              std::string_view(measure_keys::failed)}) {
            columns.push_back(columnOf(measureRef(key, test.index)));
        }
        if (timingIn(plan_.study.outcome)) {
            columns.push_back(columnOf(measureRef(measure_keys::events)));
        }
        return columns;
    }

    static std::vector<ResultColumn> columnPerTest(const std::vector<ControlChoice>& tests, bool isUnderTheNull) {
        std::vector<ResultColumn> columns;
        columns.reserve(tests.size());
        for (const ControlChoice& test : tests) {
            columns.push_back({test.label, test.measure, isUnderTheNull});
        }
        return columns;
    }

    std::vector<ResultColumn> columnsOnStopping() const {
        std::vector<ResultColumn> columns;
        for (const MeasureRef& measure : plan_.measures) {
            if (measure.index == 0 && measure.measure->isByLook() && measure.measure->key != measure_keys::boundary) {
                columns.push_back(
                    {Text::tr("%1 at %2 (%)").arg(toQt(measure.measure->label), toQt(plan_.overName(measure))),
                     measure});
            }
        }
        columns.push_back(columnOf(measureRef(measure_keys::expectedPatients)));
        return columns;
    }

    /// Absent where the column has nothing for the scenario, such as a power where there is no effect.
    std::optional<size_t> sourceOf(const ResultColumn& column, size_t scenario) const {
        if (!plan_.reports(column.measure) || !plan_.reportsIn(scenario, column.measure)) {
            return std::nullopt;
        }
        if (column.isUnderTheNull) {
            return plan_.nullScenarioOf(scenario, column.measure);
        }
        return plan_.isTypeIError(scenario, column.measure) ? std::nullopt : std::optional(scenario);
    }

    std::vector<size_t> scenariosToTable(bool isOnAllocationOnly) const {
        std::vector<size_t> scenarios;
        for (const ControlChoice& choice : choicesOf(Control::Scenario, plan_)) {
            const auto allocatesAlike = [&own = plan_.scenarios[choice.index], this](size_t other) {
                return plan_.scenarios[other].n == own.n && plan_.scenarios[other].ratio == own.ratio;
            };
            if (!isOnAllocationOnly || std::ranges::none_of(scenarios, allocatesAlike)) {
                scenarios.push_back(choice.index);
            }
        }
        return scenarios;
    }

    bool saysNothing(const ResultColumn& column, const std::vector<size_t>& scenarios) const {
        return std::ranges::none_of(scenarios, [&](size_t scenario) {
            const std::optional<size_t> source = sourceOf(column, scenario);
            return source && std::ranges::any_of(firstIndices(plan_.study.designs.size()), [&](size_t design) {
                       return results_.value({*source, design}, column.measure).value != 0;
                   });
        });
    }

    QString cellText(const ResultColumn& column, CellAddress row) const {
        const std::optional<size_t> source = sourceOf(column, row.scenario);
        if (!source) {
            return "–";
        }
        const CellAddress cell{*source, row.design};
        const Value value = results_.value(cell, column.measure);
        const bool percent = column.measure.measure->percent;
        const bool isTooHigh =
            results_.isInflated(cell, column.measure) || results_.isPowerOfInvalidTest(cell, column.measure);
        return digitsOf(value, percent) + (isTooHigh ? "*" : "") +
               (value.source == Source::Exact ? "" : " (" + errorDigitsOf(value, percent) + ")");
    }

    void addTable(const QString& caption, std::vector<ResultColumn> columns, bool isOnAllocationOnly = false) {
        const std::vector<size_t> scenarios = scenariosToTable(isOnAllocationOnly);
        std::erase_if(columns, [&](const ResultColumn& column) { return saysNothing(column, scenarios); });
        TextTable table{{{scenarios.size() > 1 ? Text::tr("Scenario and design") : Text::tr("Design")}}};
        for (const ResultColumn& column : columns) {
            table.rows.front().append(column.heading);
            if (std::ranges::count(tabled_, column.measure.measure) == 0) {
                tabled_.push_back(column.measure.measure);
                explanations_.append(QString(column.heading).remove(" (%)") + ". " +
                                     toQt(column.measure.measure->help));
            }
        }

        bool hasStar = false;
        for (const size_t scenario : scenarios) {
            for (size_t design = 0; design < plan_.study.designs.size(); ++design) {
                const QString name = toQt(plan_.study.designs[design].name);
                QStringList& row = table.rows.emplace_back(QStringList{
                    scenarios.size() > 1 ? toQt(plan_.study.scenarios[scenario].name) + ": " + name : name});
                for (const ResultColumn& column : columns) {
                    row.append(cellText(column, {scenario, design}));
                    hasStar = hasStar || row.back().contains('*');
                }
            }
        }
        document_.addTable(hasStar ? caption + Text::tr(" A star marks a type I error that is significantly above "
                                                        "alpha, or the power of a test that does not keep its level.")
                                   : caption,
                           table);
    }

    Document& document_;
    const Results& results_;
    const Plan& plan_;
    std::vector<const Measure*> tabled_;
    QStringList explanations_;
};

} // namespace

QStringList addResultTables(Document& document, const Results& results) {
    return ResultTables(document, results).addAll();
}

} // namespace evenhand
