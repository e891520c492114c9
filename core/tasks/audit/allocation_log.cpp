#include "core/tasks/audit/allocation_log.h"

#include "core/allocation/catalogue.h"
#include "core/base/distributions.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/cohort/cohort_reader.h"
#include "core/cohort/column_roles.h"
#include "core/cohort/entry_order.h"
#include "core/tables/cell_text.h"
#include "core/tasks/audit/follower.h"
#include "core/tasks/audit/log_matching.h"

#include <fmt/format.h>

#include <cmath>

namespace evenhand {
namespace {

class LogReader {
public:
    LogReader(const Study& study, const Table& table)
        : study_(study), table_(table), design_(study.designs[designNamed(study, study.realTrial.design, "")]),
          needed_(variablesNeededBy(design_)), log_{.file = fileNameOf(table.path)} {}

    /// The study's data file is the log, so the file's own values are the levels.
    AllocationLog fromDataFile(const FilePopulation& file) {
        FilePopulation allRows = file;
        allRows.treatment.reset(); // It would leave out the rows of an unknown arm.
        allRows.patient.clear();
        allRows.fingerprint.clear(); // A running trial's log grows.
        const Cohort cohort = makeCohort(table_, allRows, std::nullopt, MissingFactors::KeepRows);
        rows_ = cohort.tableRows;
        log_.notes = cohort.notes;
        log_.patients = cohort.allPatients();
        log_.schema = schemaOf(study_, cohort.levelNames);
        log_.loggedFactors = log_.schema.allVariables().factors;
        for (const size_t factor : log_.schema.variablesNamed(needed_).factors) {
            checkLevelsOfFile(file.factors[factor], cohort, factor);
        }
        const Column& arm = table_.column(file.treatment->column, "population.treatment.column");
        readArms(arm, {labelsNamedBy(arm, file.treatment->arms)},
                 R"(Correct it, or add its arm to the study. To leave such rows out, use "where".)");
        const Column* identifier = identifierColumnOf(table_);
        const LogFile roles{.orderBy = file.orderBy, .patient = file.patient};
        if (identifier && file.patient.empty()) {
            refuseRepeats(*identifier, true);
        }
        return finish(roles, file);
    }

    AllocationLog fromLog(const LogFile& roles, const PatientSchema& planned) {
        rows_ = firstIndices(table_.rows());
        const FilePopulation order{.orderBy = roles.orderBy};
        if (!roles.orderBy.empty()) {
            table_.column(roles.orderBy, "real_trial.log.order_by");
        }
        log_.notes = table_.notes;
        putInOrderOfEntry(table_, order, rows_, log_.notes);
        log_.schema = planned;
        log_.patients.person = firstIndices(rows_.size());
        for (size_t factor = 0; factor < planned.factors.size(); ++factor) {
            readFactor(factor, roles);
        }
        for (const std::string& name : planned.covariates) {
            const Column* column = contains(needed_, name) ? columnFor(name, roles) : nullptr;
            log_.patients.covariates.push_back(column ? numbersOf(table_, *column, rows_, DecimalMark::Detect)
                                                      : Numbers(rows_.size(), notANumber));
        }
        readArms(table_.column(roles.arm, "real_trial.log.arm"), vocabularyOfArms(study_, roles),
                 R"(Correct it, or say which arm it stands for: under Columns, or in "arms" of the study's log.)");
        return finish(roles, order);
    }

private:
    [[noreturn]] void failAt(size_t patient, const Column& column, const std::string& message) const {
        throw InputError(table_.placeOfCell(rows_[patient], column), message);
    }

    AllocationLog finish(const LogFile& roles, const FilePopulation& order) {
        if (!roles.patient.empty()) {
            refuseRepeats(table_.column(roles.patient, "real_trial.log.patient"), false);
        }
        if (roles.orderBy.empty()) {
            const std::optional<std::string> doubt = doubtOnOrderOf(table_, order, rows_);
            log_.notes.push_back(
                fmt::format("Warning: no column gives the order of entry, so the file's order is used.{} "
                            "In another order, a correct log fails the audit.",
                            doubt ? fmt::format(" But the rows {}.", *doubt) : ""));
        } else if (matchesAny(roles.orderBy, {"number", "no", "order", "sequence", "seq"})) {
            refuseRepeats(table_.column(roles.orderBy, ""), false);
        }
        readDraws(roles);
        log_.lines = valuesAt(table_.lines, rows_);
        return std::move(log_);
    }

    const Column* columnFor(const std::string& variable, const LogFile& roles) const {
        const Column* column = columnOfVariable(table_, variable, study_, roles);
        if (!column && contains(needed_, variable)) {
            throw InputError("real_trial.log.columns",
                             fmt::format("The design uses {}, and the log has no column of that name. Say which column "
                                         "holds it. The log has {}.",
                                         inQuotes(variable), quotedList(namesOf(table_.columns))));
        }
        return column;
    }

    void requireValues(const Column& column, const std::string& what) const {
        for (size_t patient = 0; patient < rows_.size(); ++patient) {
            if (column.isMissingIn(rows_[patient])) {
                failAt(patient, column,
                       fmt::format("This patient has no {}, so the design cannot be replayed. Fill it in. If the "
                                   "patient was not randomized, remove the row.",
                                   what));
            }
        }
    }

    void checkLevelsOfFile(const FileFactor& factor, const Cohort& cohort, size_t position) {
        for (const FileFactor& part : factor.columns()) {
            if (!part.missingIsLevel) {
                requireValues(table_.column(part.name, ""), "level of " + inQuotes(part.name));
            }
        }
        // The study lists no levels, so a mistyped one shows only by being alone among a few common ones.
        constexpr size_t usualPerLevel = 20;
        const FactorColumn& column = cohort.factors[position];
        for (Level level = 0; level < column.levelCount && rows_.size() >= usualPerLevel * column.levelCount; ++level) {
            if (std::ranges::count(column.levels, level) == 1) {
                const auto patient =
                    static_cast<size_t>(std::ranges::find(column.levels, level) - column.levels.begin());
                log_.notes.push_back(fmt::format("Warning: only line {} has {} in {}. It counts as a level of its own. "
                                                 "If it is mistyped, correct it.",
                                                 cohort.lines[patient], inQuotes(cohort.levelNames[position][level]),
                                                 inQuotes(factor.name)));
            }
        }
    }

    void readFactor(size_t position, const LogFile& roles) {
        FactorSchema& factor = log_.schema.factors[position];
        FactorColumn& read = log_.patients.factors.emplace_back(factor.levels.size(), std::vector<Level>(rows_.size()));
        const Column* column = columnFor(factor.name, roles);
        if (!column) {
            return;
        }
        const bool isNeeded = contains(needed_, factor.name);
        if (isNeeded) {
            requireValues(*column, "level of " + inQuotes(factor.name));
        }
        const Vocabulary vocabulary = vocabularyOf(factor, study_, roles);
        const Categories values = categoriesOf(*column, rows_);
        std::vector<Level> levelOfValue;
        std::optional<size_t> firstNew;
        for (size_t value = 0; value < values.labels.size(); ++value) {
            const std::optional<size_t> level = vocabulary.meaningOf(values.labels[value]);
            levelOfValue.push_back(static_cast<Level>(level.value_or(factor.levels.size())));
            if (!level) {
                factor.levels.push_back(values.labels[value]);
                const auto patient = static_cast<size_t>(std::ranges::find(values.ofRow, value) - values.ofRow.begin());
                firstNew = std::min(patient, firstNew.value_or(patient));
            }
        }
        if (firstNew && isNeeded) {
            const bool areAllNew = factor.levels.size() == vocabulary.names.size() + values.labels.size();
            reportNewLevel(*firstNew, *column, vocabulary, areAllNew);
        }
        if (factor.levels.size() > 2 * size_t{limits::levels}) {
            failAt(0, *column,
                   fmt::format("This column has too many values to be the factor {}.", inQuotes(factor.name)));
        }
        read = {factor.levels.size(), valuesAt(levelOfValue, values.ofRow)};
        log_.loggedFactors.push_back(position);
    }

    void reportNewLevel(size_t patient, const Column& column, const Vocabulary& vocabulary, bool areAllNew) {
        const std::string& value = column.cell(rows_[patient]);
        if (!vocabulary.isOpen) {
            failAt(patient, column,
                   fmt::format(R"(The study has no level {}. {} Correct it, or say which level it stands for: under )"
                               R"(Columns, or in "levels" of the study's log.)",
                               inQuotes(value), fmt::format("It has {}.", quotedList(vocabulary.names))));
        }
        if (!areAllNew && !study_.recruitment) { // A recruitment only numbers its centres.
            log_.notes.push_back(fmt::format("Warning: line {} has {} in {}, which the study does not have. Each such "
                                             "value counts as a further centre.",
                                             table_.lines[rows_[patient]], inQuotes(value), inQuotes(column.name)));
        }
    }

    void readArms(const Column& column, const Vocabulary& vocabulary, const std::string& remedy) {
        requireValues(column, "arm");
        std::vector<std::optional<size_t>> armOfCell;
        for (const std::string& cell : column.distinct) {
            armOfCell.push_back(vocabulary.meaningOf(cell));
        }
        for (size_t patient = 0; patient < rows_.size(); ++patient) {
            const std::optional<size_t> arm = armOfCell[column.codes[rows_[patient]]];
            if (!arm) {
                // The value is left out, because even a mistyped arm would unblind this patient.
                failAt(patient, column,
                       fmt::format("This value is not one of the arms, which are {}. {}", quotedList(vocabulary.names),
                                   remedy));
            }
            log_.arms.push_back(static_cast<Arm>(arm.value_or(0)));
        }
    }

    /// An identifier that the user did not name may start again in each centre. It then repeats a patient only if all
    /// the factors repeat too.
    void refuseRepeats(const Column& column, bool needsSameLevels) const {
        const Categories values = categoriesOf(column, rows_);
        const Strata& alike = log_.patients.strata(needsSameLevels ? log_.loggedFactors : FactorSet());
        std::map<std::pair<size_t, size_t>, size_t> firstWith;
        for (size_t patient = 0; patient < rows_.size(); ++patient) {
            const auto [first, isNew] =
                firstWith.try_emplace({values.ofRow[patient], alike.ofPatient[patient]}, patient);
            if (!isNew && !column.isMissingIn(rows_[patient])) {
                failAt(patient, column,
                       fmt::format("The patient {} is also on line {}. A log has one row for each assignment. Remove a "
                                   "row that was copied. If the patient was randomized twice, keep both rows and give "
                                   "each its own value here.",
                                   inQuotes(column.cell(rows_[patient])), table_.lines[rows_[first->second]]));
            }
        }
    }

    void readDraws(const LogFile& roles) {
        const std::string name = hiddenDrawOf(study_, design_);
        const Column* column = name.empty() ? nullptr : columnOfVariable(table_, name, study_, roles);
        if (!column) {
            return;
        }
        if (name != blockSizeColumn) { // A block's size may stand on its first row alone.
            requireValues(*column, inQuotes(name));
        }
        for (size_t patient = 0; patient < rows_.size(); ++patient) {
            const double draw = parseNumber(column->cell(rows_[patient])).value_or(notLogged);
            if (!column->isMissingIn(rows_[patient]) &&
                (draw < 0 || draw > limits::patients || draw != std::floor(draw))) {
                failAt(patient, *column, "This must be a whole number, as the specification defines it.");
            }
            log_.draws.push_back(static_cast<int>(draw));
        }
        if (name == virtualArmColumn) {
            checkVirtualArms(*column);
        }
        log_.notes.push_back(fmt::format("The draws in {} are replayed as they were logged.", inQuotes(column->name)));
    }

    void checkVirtualArms(const Column& column) const {
        const Arms realArms = virtualArmsOf(realTrialRatio(study_));
        for (size_t patient = 0; patient < rows_.size(); ++patient) {
            const auto drawn = static_cast<size_t>(log_.draws[patient]);
            if (drawn < 1 || drawn > realArms.size() || realArms[drawn - 1] != log_.arms[patient]) {
                failAt(
                    patient, column,
                    fmt::format("This virtual arm does not belong to the patient's arm at the ratio {}. Virtual arms "
                                "are numbered from 1 to {}, those of control first. If the numbers are right, the "
                                "system has another ratio: audit the log without this column.",
                                ratioText(realTrialRatio(study_)), realArms.size()));
            }
        }
    }

    const Study& study_;
    const Table& table_;
    const Design& design_;
    Names needed_;
    AllocationLog log_;
    Rows rows_;
};

} // namespace

AllocationLog readAllocationLog(const Study& study, const Cancellation& cancellation) {
    if (!study.realTrial.log) {
        const auto& file = std::get<FilePopulation>(study.population);
        const std::shared_ptr<const Table> table = tableOf(file, cancellation);
        return LogReader(study, *table).fromDataFile(file);
    }
    const LogFile& log = *study.realTrial.log;
    if (!isFile(log.file)) {
        throw InputError("real_trial.log.file", fmt::format("The log {} is not there. If it has moved, load it again, "
                                                            "or name it with --data.",
                                                            log.file));
    }
    const PatientSchema planned = plannedSchemaOf(study, cancellation);
    const std::shared_ptr<const Table> table = sharedTable(log.file, tableOptionsOf(log), stoppedBy(cancellation));
    return LogReader(study, *table).fromLog(log, planned);
}

} // namespace evenhand
