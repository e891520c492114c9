#include "ui/pages/results_model.h"

#include "core/base/translation.h"
#include "core/tasks/result_files/results_file.h"
#include "ui/charts/comparison/selection.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"

#include <cmath>

namespace evenhand {

void ResultsModel::setResults(SharedResults results, bool final) {
    if (!results_ || results_->plan != results->plan || (final && sortColumn_ >= ValueColumn)) {
        beginResetModel();
        if (!results_ || results_->plan != results->plan) {
            published_ = PublishedFigures(*results->plan);
        }
        results_ = std::move(results);
        rebuild();
        endResetModel();
        return;
    }
    results_ = std::move(results);
    if (!rows_.empty()) {
        emit dataChanged(index(0, ValueColumn), index(rowCount() - 1, TrialsColumn));
    }
}

void ResultsModel::setFilter(const QString& words) {
    beginResetModel();
    words_ = words.split(' ', Qt::SkipEmptyParts);
    rebuild();
    endResetModel();
}

void ResultsModel::sort(int column, Qt::SortOrder order) {
    beginResetModel();
    sortColumn_ = column;
    sortOrder_ = order;
    rebuild();
    endResetModel();
}

void ResultsModel::rebuild() {
    rows_.clear();
    if (!results_) {
        return;
    }
    const Plan& plan = *results_->plan;
    const auto matches = [this](const Row& row) {
        QString text;
        for (int column = 0; column < ValueColumn; ++column) {
            text += raw(row, column).toString() + ' ';
        }
        text +=
            published_.find(row.cell, row.measure) ? Text::tr("published %1").arg(raw(row, NoteColumn).toString()) : "";
        return std::ranges::all_of(words_,
                                   [&text](const QString& word) { return text.contains(word, Qt::CaseInsensitive); });
    };
    // Designs are the inner loop, so that the numbers to compare stand together.
    std::vector<std::pair<std::pair<double, QString>, Row>> keyed;
    for (size_t scenario = 0; scenario < plan.scenarios.size(); ++scenario) {
        for (const MeasureRef& measure : plan.measures) {
            for (size_t design = 0; design < plan.study.designs.size(); ++design) {
                const Row row{{scenario, design}, measure};
                if (!plan.reportsIn(scenario, measure) || !isWorthShowing(plan, measure) ||
                    (!words_.isEmpty() && !matches(row))) {
                    continue;
                }
                auto& key = keyed.emplace_back(std::pair(0.0, QString()), row).first;
                if (sortColumn_ >= ValueColumn && sortColumn_ != NoteColumn) {
                    const double number = raw(row, sortColumn_).toDouble();
                    key.first = std::isnan(number) ? -HUGE_VAL : number;
                } else if (sortColumn_ >= 0) {
                    key = {sortColumn_ == ScenarioColumn ? plan.study.scenarios[scenario].n : 0,
                           raw(row, sortColumn_).toString().toCaseFolded()};
                }
            }
        }
    }
    std::ranges::stable_sort(keyed, [this](const auto& first, const auto& second) {
        return sortOrder_ == Qt::AscendingOrder ? first.first < second.first : second.first < first.first;
    });
    for (const auto& entry : keyed) {
        rows_.push_back(entry.second);
    }
}

std::string ResultsModel::csv() const {
    std::vector<ResultRow> shown;
    shown.reserve(rows_.size());
    for (const Row& row : rows_) {
        shown.push_back(resultRow(*results_, row.cell, row.measure));
    }
    return resultsCsv(shown);
}

int ResultsModel::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(rows_.size());
}

int ResultsModel::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : (published_.empty() ? PublishedColumn : ColumnCount);
}

QVariant ResultsModel::raw(const Row& row, int column) const {
    const Plan& plan = *results_->plan;
    const Measure& measure = *row.measure.measure;
    const double scale = measure.percent ? 100 : 1;
    const PublishedFigure* figure = column >= PublishedColumn ? published_.find(row.cell, row.measure) : nullptr;
    switch (column) {
    case PublishedColumn:
        return figure ? scale * figure->value : notANumber;
    case NoteColumn:
        return figure ? toQt(figure->note) : QString();
    case ScenarioColumn:
        return toQt(plan.study.scenarios[row.cell.scenario].name);
    case DesignColumn:
        return toQt(plan.study.designs[row.cell.design].name);
    case MeasureColumn:
        return QString(measureName(plan, row.cell.scenario, row.measure) + (measure.percent ? " (%)" : ""));
    case SubjectColumn:
        return measureSubject(plan, row.measure);
    case ValueColumn:
        return scale * results_->value(row.cell, row.measure).value;
    case ErrorColumn:
        return scale * results_->value(row.cell, row.measure).mcSe;
    default:
        return static_cast<double>(results_->value(row.cell, row.measure).trials);
    }
}

QVariant ResultsModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid()) {
        return {};
    }
    const Row& row = rows_[static_cast<size_t>(index.row())];
    const int column = index.column();
    const bool percent = row.measure.measure->percent;
    const bool isOurs = column >= ValueColumn && column <= TrialsColumn;
    if (role == Qt::TextAlignmentRole) {
        return static_cast<int>(Qt::AlignVCenter |
                                (isOurs || column == PublishedColumn ? Qt::AlignRight : Qt::AlignLeft));
    }
    if (role == Qt::ToolTipRole && column != PublishedColumn) {
        return plainToolTip(
            isOurs ? valueWithInterval(results_->value(row.cell, row.measure), percent)
                   : (column == MeasureColumn ? toQt(row.measure.measure->help) : raw(row, column).toString()));
    }
    if (role == Qt::DisplayRole && column == PublishedColumn) {
        const double printed = raw(row, column).toDouble();
        return std::isnan(printed) ? QString() : QString::number(printed, 'g', 6).replace('-', "−");
    }
    if (role == Qt::DisplayRole && isOurs) {
        const Value value = results_->value(row.cell, row.measure);
        if (column == TrialsColumn) {
            return value.source == Source::Exact ? Text::tr("exact") : QString::number(value.trials);
        }
        if (column == ErrorColumn) {
            return errorDigitsOf(value, percent);
        }
        const bool isInflated =
            results_->isInflated(row.cell, row.measure) || results_->isPowerOfInvalidTest(row.cell, row.measure);
        return digitsOf(value, percent) + (isInflated ? Text::tr(" inflated") : "");
    }
    return role == Qt::DisplayRole || role == rawRole ? raw(row, column) : QVariant();
}

QVariant ResultsModel::headerData(int section, Qt::Orientation orientation, int role) const {
    static const QStringList titles{Text::tr("Scenario"), Text::tr("Design"),    Text::tr("Measure"),
                                    Text::tr("Of"),       Text::tr("Value"),     Text::tr("Monte Carlo SE"),
                                    Text::tr("Trials"),   Text::tr("Published"), Text::tr("Note")};
    return orientation == Qt::Horizontal && role == Qt::DisplayRole ? titles.value(section) : QVariant();
}

} // namespace evenhand
